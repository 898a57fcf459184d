namespace EqSim.Runtime.Tests.ArrayModels;

/// <summary>What is decided before the run: parameters, settings and the initial state.</summary>
internal static class Parameters
{
    public static ArrayModel Values(Draw draw)
    {
        int n = draw.Size();
        string gains = draw.OneOf(draw.Positive(n), "ramp(n, scale)", "scale*ramp(n, 1)", "{scale + 1/i for i in 1:n}");
        string derived = draw.OneOf(
            "2*k",
            "k[n:-1:1]",
            $"{{{draw.Neighbour("k")} for i in 1:n}}",
            "k/sum(k)",
            "{sum(k[1:i]) for i in 1:n}",
            "{k[order[i]] for i in 1:n}"
        );
        string storage = draw.OneOf(
            draw.Positive(n),
            "zeros(n)",
            $"{{if i == {draw.Between(1, n)} then 0 else 1 for i in 1:n}}",
            "{i - 1 for i in 1:n}",
            "{mod(i, 2) for i in 1:n}"
        );
        string input = draw.OneOf("g[i]", "g[order[i]]", "(if isOn[i] then g[i] else x[1])", "g[i]*order[i]/n");
        Setting[] settings = draw.OneOf<Setting[]>(
            [],
            [new($"k[{draw.Between(1, n)}]", "3.5")],
            [new("scale", "0.7"), new($"g[{draw.Between(1, n)}]", "-1")],
            [new($"c[{draw.Between(2, n)}]", draw.OneOf("0", "1.5"))],
            [new("k", draw.Literal(n))],
            [new($"isOn[{draw.Between(1, n)}]", "false")],
            [new($"x[{draw.Between(1, n)}].start", "0.25")]
        );
        return new ArrayModel(
            $$"""
            function ramp input Integer m; input Real top; output Real v[m];
            algorithm for i in 1:m loop v[i] := 0.5 + top*i/m; end for; end ramp;
            parameter Integer n = {{n}};
            parameter Real scale = 1.25;
            parameter Integer order[n] = {{draw.OneOf("n:-1:1", "{mod(3*i, n) + 1 for i in 1:n}")}};
            parameter Boolean isOn[n] = {i <> 3 for i in 1:n};
            parameter Real k[n]{{draw.Maybe("(each max = 1.6)")}} = {{gains}};
            parameter Real g[n] = {{derived}};
            parameter Real c[n] = {{storage}};
            Real x[n](start = k);
            equation
              for i in 1:n loop c[i]*der(x[i]) = {{input}}*cos(time) - k[i]*x[i]; end for;
            """,
            settings
        );
    }

    /// <summary>The start value and whether it is fixed may come from any of three names for one value.</summary>
    public static ArrayModel Aliases(Draw draw)
    {
        int n = draw.Size();
        string Start() => draw.OneOf("", "(each start = 0.3)", $"(start = {draw.Positive(n)})");
        string[] modifiers = [Start(), Start(), Start()];
        modifiers[draw.Between(0, 2)] = draw.OneOf(
            $"(start = {draw.Positive(n)}, each fixed = true)",
            $"(start = {draw.Positive(n)}, fixed = {{i > 2 for i in 1:n}})",
            $"(start = {draw.Positive(n)}, each stateSelect = StateSelect.prefer)",
            "(each start = 1.5)"
        );
        string alias = draw.OneOf(
            "a = x;",
            "a + x = zeros(n);",
            "a = x[n:-1:1];",
            "a[2:n] = x[1:n - 1]; a[1] = x[n];",
            "a[1:n - 1] = x[2:n]; a[n] = 0.5*x[1] + time;"
        );
        string twin = draw.OneOf(
            "b = a;",
            "-b = a;",
            "b = 2*x; ",
            "b = x .+ 1;",
            "for i in 1:n loop b[i] - x[n + 1 - i] = 0; end for;"
        );
        return new ArrayModel(
            $"""
            parameter Integer n = {n};
            {draw.Shuffled($"Real a[n]{modifiers[0]};", $"Real x[n]{modifiers[1]};", $"Real b[n]{modifiers[2]};")}
            {draw.Maybe("Real rate[n] = der(b);")}
            equation
              {draw.Shuffled(alias, twin, "for i in 1:n loop der(x[i]) = sin(a[i] + i) - 0.5*b[i]; end for;")}
            """
        );
    }

    public static ArrayModel Initialisation(Draw draw)
    {
        int n = draw.Size();
        var (gain, conditions) = draw.OneOf(
            ("= 1.5*k", "der(x) = zeros(n);"),
            ("= k", "x[1] = 2; for i in 2:n loop der(x[i]) = 0; end for;"),
            ("= k", "for i in 1:n loop if mod(i, 2) == 0 then x[i] = i/n; else der(x[i]) = 0.1; end if; end for;"),
            ("= k", "y = k;"),
            ("= k", "x[1] = 1; x[2:n] = 0.9*x[1:n - 1];"),
            ("= k", "sum(x) = n; x[2:n] = x[1:n - 1];"),
            ("(each fixed = false, each start = 1)", "der(x) = zeros(n); x = k;"),
            ("(each fixed = false)", "for i in 1:n loop g[i] = 2*x[n + 1 - i]; x[i] = k[i]; end for;"),
            ("= fill(level, n)", "x = k;")
        );
        string inflow = draw.OneOf(
            "0",
            "(if i == 1 then 1 else 0.5*x[i - 1])",
            "0.3*(x[max(i - 1, 1)] + x[min(i + 1, n)])"
        );
        return new ArrayModel(
            $"""
            parameter Integer n = {n};
            parameter Real k[n] = {draw.Positive(n)};
            parameter Real level(fixed = false, start = 1);
            parameter Real g[n]{gain};
            Real x[n](each start = 1), y[n] = x + {draw.OneOf("x", "0.1*x .^ 3")};
            initial equation
              {draw.Shuffled(conditions, draw.OneOf("level = 2;", "level = x[n];", "level*n = sum(y);"))}
            equation
              for i in 1:n loop der(x[i]) = g[i]*cos(3*time) + {inflow} - y[i]; end for;
            """
        );
    }
}
