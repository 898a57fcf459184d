namespace EqSim.Runtime.Tests.ArrayModels;

/// <summary>Elements that have events of their own.</summary>
internal static class Hybrids
{
    public static ArrayModel Events(Draw draw)
    {
        int n = draw.Size();
        string trigger = draw.OneOf(
            "x[i] < 0.4",
            "x[i] < 0.3*k[i]",
            "time > 0.31*k[i]",
            "sample(0.13, 0.29)",
            "sample(0.0731*i, 0.4142)",
            "{x[i] < 0.4, time > 0.777}",
            "x[i] < 0.4 and not isLow[n + 1 - i]",
            "change(isLow[i])"
        );
        string update = draw.OneOf(
            "pre(held[i]) + 1",
            "x[i] + i",
            "pre(held[max(i - 1, 1)]) + 0.5",
            "sum(pre(held))/n + time",
            "pre(x[mod(i, n) + 1])"
        );
        string other = draw.Maybe("elsewhen time > 0.9123 then held[i] = -1; count[i] = 0;");
        string reset = draw.OneOf(
            "",
            "for i in 1:n loop when x[i] < 0.1 then reinit(x[i], 0.9 + 0.01*i); end when; end for;",
            "for i in 2:n loop when x[i] < 0.1 then reinit(x[i], pre(x[i - 1]) + 1); end when; end for;",
            "when sample(0.55, 1) then for i in 1:n loop reinit(x[i], pre(x[n + 1 - i])); end for; end when;"
        );
        string rate = draw.OneOf(
            "-k[i]",
            "if isLow[i] then -0.5 else -k[i]",
            "-1 - 0.1*sin(held[i])",
            "-1 - 0.1*count[mod(i, n) + 1]",
            "-1 - 0.1*floor(2.7*k[i]*time)",
            "-max(abs(x[i] - 0.9), 0.6)"
        );
        string check = draw.OneOf(
            "",
            "for i in 1:n loop assert(x[i] > -5, \"fell through\"); end for;",
            "for i in 1:n loop assert(time < 0.5 or i <> 4, \"late\", AssertionLevel.warning); end for;",
            "for i in 2:n loop when time > 0.8 + 0.01*i then terminate(\"done\"); end when; end for;"
        );
        string clause =
            $"for i in 1:n loop when {trigger} then held[i] = {update}; count[i] = pre(count[i]) + 1; {other} end when; end for;";
        return new ArrayModel(
            $$"""
            parameter Integer n = {{n}};
            parameter Real k[n] = {{draw.Positive(n)}};
            Real x[n](start = {{draw.Literal(n)}}, each fixed = true);
            discrete Real held[n](start = k, each fixed = true);
            Integer count[n](each start = 0, each fixed = true);
            Boolean isLow[n] = {x[i] < 0.45 for i in 1:n};
            Integer total = {{draw.OneOf("sum(count)", "sum(if isLow[i] then 1 else 0 for i in 1:n)")}};
            equation
              {{draw.Shuffled(clause, reset, check, $"for i in 1:n loop der(x[i]) = {rate}; end for;")}}
            """
        );
    }

    /// <summary>Each branch has a loop with a discrete unknown.</summary>
    public static ArrayModel Rectifiers(Draw draw)
    {
        int n = draw.Size();
        return new ArrayModel(
            $$"""
            parameter Integer n = {{n}};
            Parts.Source source{{draw.OneOf("(level = 0.3, amplitude = 2)", "(level = 2.1, amplitude = -2)")}};
            Parts.IdealDiode diode[n];
            Parts.Resistor r[n](R = {{draw.Positive(n)}});
            Parts.Capacitor c[n](v(start = {{draw.Literal(n)}}, each fixed = true));
            Parts.Ground ground;
            equation
              connect(source.n, ground.p);
              connect(diode.n, r.p);
              connect(r.n, c.p);
              for i in 1:n loop
                connect(c[i].n, ground.p);
                {{draw.OneOf(
                "connect(source.p, diode[i].p);",
                "if i == 1 then connect(source.p, diode[i].p); else connect(c[i - 1].p, diode[i].p); end if;"
            )}}
              end for;
            """
        );
    }
}
