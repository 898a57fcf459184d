namespace EqSim.Runtime.Tests.ArrayModels;

/// <summary>Functions, records, algorithms and messages in the elements of an array.</summary>
internal static class Calls
{
    private const string Medium = """
        record State Real T; Real d; end State;
        function stateOf input Real h; input Real c; output State state;
        algorithm state.T := h/c; state.d := if h > 1 then 1/h else 2 - h; end stateOf;
        function both input Real u; output Real a; output Real b; algorithm a := sin(u); b := a*u; end both;
        function spread input Real u; output Real v[3]; algorithm for j in 1:3 loop v[j] := u^j/j; end for; end spread;
        function mean input Real v[:]; output Real m = 0;
        algorithm for j in 1:size(v, 1) loop m := m + v[j]/size(v, 1); end for; end mean;
        type Mode = enumeration(idle, low, high);
        """;

    public static ArrayModel Functions(Draw draw)
    {
        int n = draw.Size();
        string law = draw.OneOf(
            "equation state = stateOf(h, c);",
            "equation (state.T, state.d) = both(h*c);",
            "equation state = State(mean(spread(0.3*h)), gains[mode]);",
            "equation state.T + 0.1*mean({state.T^3, c}) = h; state.d = delay(h, 0.1*c);",
            "algorithm state.T := h; for j in 1:3 loop state.T := 0.5*state.T + c/j; end for; state.d := if mode == Mode.high then 1 else h;"
        );
        string outputs = draw.OneOf(
            "y = sin(cell.h);",
            "y = mean(cell.h)*cell.state.d;",
            "for i in 1:n loop (, y[i]) = both(cell[i].state.T); end for;",
            "for i in 1:n loop y[i] = mean({cell[max(i - 1, 1)].h, cell[i].state.d}); end for;",
            "for i in 1:n loop y[i] = spread(0.2*cell[i].h)*{1, i/n, 3}; end for;",
            "algorithm y[1] := 0; for i in 2:n loop y[i] := 0.5*(y[i - 1] + cell[i].h); end for;"
        );
        return new ArrayModel(
            $$"""
            {{Medium}}
            model Cell
              outer parameter Real ambient;
              parameter Real c, gains[Mode] = {0.1, 0.5, c};
              parameter Mode mode;
              input Real heat;
              Real h(start = c*ambient, fixed = true);
              State state;
            equation
              der(h) = heat - state.T*state.d;
            {{law}}
            end Cell;
            inner parameter Real ambient = 1.1;
            parameter Integer n = {{n}};
            Cell cell[n](c = {{draw.Positive(n)}}, heat = {{draw.OneOf("y", "y[n:-1:1]", "fill(time, n)")}},
              {{draw.OneOf("each mode = Mode.low", "mode = {if i > 4 then Mode.high else Mode.idle for i in 1:n}")}});
            Real y[n];
            equation
              {{outputs}}
            """
        );
    }

    public static ArrayModel Messages(Draw draw)
    {
        int n = draw.Size();
        string routes = draw.OneOf(
            "connect(source.out, server[1].arrive); for i in 2:n loop connect(server[i - 1].leave, server[i].arrive); end for; connect(server[n].leave, sink.arrive);",
            "for i in 1:n loop connect(source.out, server[i].arrive); connect(server[i].leave, sink.arrive); end for;",
            "connect(source.out, server[3].arrive); for one in server loop connect(one.leave, sink.arrive); end for;"
        );
        string service = draw.OneOf(
            """
            equation
              when received(arrive) then due = time + takes; load = pre(load) + sum(job.size for job in arrive); end when;
              when time >= pre(due) then send leave(Job(pre(load))); end when;
            """,
            """
              dynamic Job queue[:];
            algorithm
              when received(arrive) then for job in arrive loop create queue(size = job.size); end for; due := time + takes; end when;
              when time >= pre(due) then load := load + queue[1].size; send leave(queue[1]); remove queue[1]; end when;
            """
        );
        return new ArrayModel(
            $$"""
            record Job Real size; end Job;
            model Source output message Job out; equation when sample(0.0517, 0.3) then send out(Job(1 + time)); end when; end Source;
            model Server
              parameter Real takes;
              input message Job arrive;
              output message Job leave;
              discrete Real due(start = 1e60, fixed = true), load(start = 0, fixed = true);
            {{service}}
            end Server;
            model Sink
              input message Job arrive;
              discrete Real total(start = 0, fixed = true);
            equation
              when received(arrive) then total = pre(total) + sum(job.size for job in arrive); end when;
            end Sink;
            parameter Integer n = {{n}};
            Source source;
            Server server[n](takes = 0.0313*{{draw.Positive(n)}});
            Sink sink;
            equation
              {{routes}}
            """
        );
    }
}
