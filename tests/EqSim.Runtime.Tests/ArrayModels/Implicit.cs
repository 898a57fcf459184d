namespace EqSim.Runtime.Tests.ArrayModels;

/// <summary>Equations that must be solved together, or differentiated.</summary>
internal static class Implicit
{
    /// <summary>Each is monotone, so it has one solution.</summary>
    public static ArrayModel Loops(Draw draw)
    {
        int n = draw.Size();
        string source = draw.Smooth(draw.Neighbour("x"));
        string first = draw.OneOf(
            $"3*p[i] + q[i] = {source};",
            $"(3 + k[i])*p[i] + cos(x[i])*q[i] = {source};",
            $"3*p[i] + 0.2*p[i]^3 + sin(q[i]) = {source};",
            $"3*p[i] + q[n + 1 - i] = {source};",
            $"4*p[i] - p[max(i - 1, 1)] - p[min(i + 1, n)] = {source};",
            $"3*p[i] + tanh({draw.Neighbour("q")}) = {source};",
            $"3*p[i] + s = {source};"
        );
        string second = draw.OneOf(
            "p[i] - 2*q[i] = k[i];",
            "q[i] + exp(q[i]) = p[i] + time;",
            "q[i] = 0.5*p[i] + x[i];",
            "q[i] = (if i == 1 then x[i] else 0.5*q[i - 1] + x[i]);",
            "q[i] = (if i == n then 1 else sin(q[i + 1]) + 0.1*p[i]);"
        );
        string shared = draw.OneOf("s = sum(p)/n;", "s + 0.1*s^3 = q[2];", "s = time;", "2*s = p*k/n - p[n];");
        string equations = draw.OneOf(
            $"for i in 1:n loop {first} {second} end for;",
            $"for i in 1:n loop {second} end for; for i in 1:n loop {first} end for;"
        );
        return new ArrayModel(
            $"""
            parameter Integer n = {n};
            parameter Real k[n] = {draw.Positive(n)};
            Real x[n](start = {draw.Positive(n)}, each fixed = true), p[n]{draw.Maybe("(start = 0.1*k)")}, q[n], s;
            equation
              {draw.Shuffled(equations, shared, draw.OneOf("der(x) = p - x;", "der(x) = q - p - x;"))}
            """
        );
    }

    /// <summary>
    /// Each loop has two solutions, and a start value or a bound says which, perhaps of another variable.
    /// </summary>
    public static ArrayModel Roots(Draw draw)
    {
        int n = draw.Size();
        string guide = draw.OneOf(
            "(each start = -2)",
            "(start = {if i > 3 then -2 else 2 for i in 1:n})",
            $"(start = -{draw.Positive(n)})",
            "(each max = -0.1)"
        );
        var (ofRoot, ofOther) = draw.OneOf((guide, ""), ("", guide));
        string link = draw.OneOf(
            "y = z;",
            "y = -z;",
            "y = 2*z;",
            "y = 0.5*z[n:-1:1];",
            "y[2:n] = 3*z[1:n - 1]; y[1] = z[n];",
            "y = z + 0.1*x;"
        );
        string loop = draw.OneOf(
            "for i in 1:n loop z[i]^2 + 0.1*z[i] = 2 + x[i]; end for;",
            "for i in 1:n loop z[i]*y[i] + 5*z[i]^2 = 20 + x[i]; end for;",
            "z[1] = -1; for i in 2:n loop cosh(z[i] - 0.1) = 2 + x[i - 1]; end for;"
        );
        return new ArrayModel(
            $"""
            parameter Integer n = {n};
            Real x[n](start = {draw.Positive(n)}, each fixed = true);
            {draw.Shuffled($"Real z[n]{ofRoot};", $"Real y[n]{ofOther};")}
            equation
              {draw.Shuffled(link, loop, "der(x) = 0.1*y - x;")}
            """
        );
    }

    /// <summary>Each element is computed from the one before.</summary>
    public static ArrayModel Recurrences(Draw draw)
    {
        int n = draw.Size();
        string chain = draw.OneOf(
            "y[1] = x[1]; for i in 2:n loop y[i] = 0.5*y[i - 1] + x[i]; end for; z = y;",
            "y[n] = time; y[1:n - 1] = sin(y[2:n]) + x[1:n - 1]; z = 2*y;",
            "y[1] = x[3]; y[2:n] = y[1:n - 1]; z = x - y;",
            "y[1] = x[3]; y[2:n] = -y[1:n - 1]; z = y .* x;",
            "y[1] = 1; for i in 1:n loop z[i] = tanh(y[i] + x[i]); end for; y[2:n] = z[1:n - 1];",
            "y[1:2] = x[1:2]; for i in 3:n loop y[i] = 0.4*(y[i - 1] + y[i - 2]); end for; z = y[n:-1:1];",
            "y[1] = 0; for i in 2:n loop y[i] - y[i - 1] = x[i]/n; end for; z[n] = y[n]; z[1:n - 1] = z[2:n] - 0.1*y[2:n];"
        );
        return new ArrayModel(
            $$"""
            parameter Integer n = {{n}};
            parameter Real w[n] = {{draw.OneOf("ones(n)", "{if i == 1 then 1 else 0.9*w[i - 1] for i in 1:n}")}};
            Real x[n](start = {{draw.Positive(n)}}, each fixed = true), y[n], z[n];
            equation
              {{draw.Shuffled(chain, "der(x) = sin(z) - w .* x;")}}
            """
        );
    }

    public static ArrayModel Constraints(Draw draw) => draw.OneOf(Pairs, Pairs, Train, Pendulums)(draw);

    private static ArrayModel Pairs(Draw draw)
    {
        int n = draw.Size();
        string constraint = draw.OneOf(
            "y = 2*x .+ time;",
            "y = x;",
            "y = k .* x + 0.1*x .^ 3;",
            "for i in 1:n loop y[i] = x[n + 1 - i] + sin(time); end for;",
            "y[1] = time; y[2:n] = 0.5*x[1:n - 1];",
            "y[1:3] = 2*x[1:3]; f[4:n] = y[4:n];",
            "for i in 1:n loop y[i] = sin(k[i]*time); end for;",
            "y = fill(sum(x)/n, n);"
        );
        string Choice() => draw.OneOf("default", "default", "prefer", "avoid");
        return new ArrayModel(
            $"""
            parameter Integer n = {n};
            parameter Real k[n] = {draw.Positive(n)};
            Real x[n](start = {draw.Positive(n)}, each fixed = true, each stateSelect = StateSelect.{Choice()});
            Real y[n](each stateSelect = StateSelect.{Choice()}), f[n];
            equation
              {draw.Shuffled("der(x) = f - x;", "k .* der(y) = -f;", constraint)}
            """
        );
    }

    private static ArrayModel Train(Draw draw)
    {
        int n = draw.Size();
        var (extra, joint) = draw.OneOf(
            ("Parts.Mass load(m = 3);", "connect(load.p, mass[n].p);"),
            ("Parts.Mass load[n](each m = 0.5);", "connect(load.p, mass.p);"),
            ("Parts.Mass load[2];", "connect(load[1].p, mass[1].p); connect(load[2].p, mass[n].p);"),
            ("Parts.Mass load[n];", "for i in 1:n loop connect(load[i].p, mass[2].p); end for;")
        );
        return new ArrayModel(
            $"""
            parameter Integer n = {n};
            Parts.Mass mass[n](m = {draw.Positive(n)}, s(start = {draw.Positive(
                n
            )}, each fixed = true), each v(start = 0, fixed = true));
            Parts.Spring spring[n - 1](c = {draw.Positive(n - 1)});
            {extra}
            equation
              {draw.Shuffled(joint, "connect(mass[1:n - 1].p, spring.p);", "connect(spring.n, mass[2:n].p);")}
            """
        );
    }

    private static ArrayModel Pendulums(Draw draw)
    {
        int n = draw.Between(7, 8);
        string choice = draw.OneOf("always", "always", "default");
        return new ArrayModel(
            $"""
            parameter Integer n = {n};
            parameter Real l[n] = {draw.Positive(n)};
            Real x[n](start = 0.3*l, each fixed = true, each stateSelect = StateSelect.{choice});
            Real u[n](each start = 0, each fixed = true, each stateSelect = StateSelect.{choice});
            Real y[n](start = -l), v[n], pull[n];
            equation
              {draw.Shuffled(
                "der(x) = u;",
                "der(y) = v;",
                "der(u) = -pull .* x;",
                "der(v) = -pull .* y .- 9.81;",
                "x .^ 2 + y .^ 2 = l .^ 2;"
            )}
            """
        );
    }
}
