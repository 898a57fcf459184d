using CsCheck;

namespace EqSim.Runtime.Tests;

/// <summary>
/// An array of cells with random equations: states, aliases, a linear and a nonlinear loop, a constraint, a function,
/// branches and events. Every loop is monotone, so the solution is unique, and every term is bounded.
/// </summary>
internal sealed record RandomModel(int Cells, (string Left, string Right)[] Equations)
{
    public static Gen<RandomModel> Any { get; } =
        Gen.Select(
            Gen.OneOfConst(1, 2, 3, 70),
            Terms("x[i]", "z[i]", "x[1]").Array[4],
            Terms("x[i]", "a[i]", "p[i]", "u[i]", "held").Array[3],
            Gen.Bool.Array[2],
            (cells, early, late, has) =>
                new RandomModel(
                    cells,
                    [
                        ("a[i]", early[0]),
                        ("0", "a[i] + b[i]"),
                        (has[0] ? "3*p[i] + cos(x[i])*q[i]" : "3*p[i] + q[i]", early[1]),
                        ("p[i] - 2*q[i]", early[2] + " + b[i]"),
                        (has[1] ? "u[i] + 0.2*u[i]^3" : "u[i]", early[3] + " + p[i]"),
                        ("der(x[i]) + 0.5*der(w[i])", late[0] + " - x[i]"),
                        ("w[i]", "2*x[i] + sin(time)"),
                        ("2*der(z[i]) + z[i]", $"{late[1]} + (if sin(9*time + 1) > 0.3 then {late[2]} else 0)"),
                    ]
                )
        );

    public RandomModel Shuffled(int seed)
    {
        var random = new Random(seed);
        (string, string)[] equations =
        [
            .. Equations.Select(equation => random.Next(2) == 0 ? equation : (equation.Right, equation.Left)),
        ];
        random.Shuffle(equations);
        return this with { Equations = equations };
    }

    public string Text() =>
        $$"""
            function soft input Real u; output Real y; algorithm y := u/(1 + u*u); annotation(Inline = false); end soft;
            parameter Integer n = {{Cells}};
            parameter Real k[n] = {0.5 + i/n for i in 1:n};
            Real x[n](start = {0.3 + 0.011*i for i in 1:n}, each fixed = true), z[n](each start = -0.21, each fixed = true);
            Real a[n], b[n], p[n], q[n], u[n], w[n];
            discrete Real held(start = 0.1, fixed = true);
            equation
              when sample(0.2, 0.3) then held = x[1]; end when;
              for i in 1:n loop
                {{string.Join("\n    ", Equations.Select(equation => $"{equation.Left} = {equation.Right};"))}}
              end for;
            """;

    public override string ToString() => Text();

    private static Gen<string> Terms(params string[] variables) =>
        Gen.Recursive<string>(
            (depth, term) =>
            {
                var leaf = Gen.OneOfConst([.. variables, .. variables, "time", "k[i]", "0.7", "(i/n)"]);
                string[] forms =
                [
                    "(A + B)",
                    "(A - B)",
                    "0.5*A*B",
                    "(-A)",
                    "A/(2 + (B)^2)",
                    "sin(A)",
                    "cos(A)*B",
                    "tanh(A)",
                    "atan(A)",
                    "sqrt(1 + (A)^2)",
                    "exp(-(A)^2)",
                    "log(2 + sin(A))",
                    "soft(A)",
                    "min(A, 1.13 + B)",
                    "abs(A - 0.123)",
                    "(2 + cos(A))^1.5/5",
                    "noEvent(if A > 0.05 then (A - 0.05)*B else 0)",
                ];
                return depth >= 2
                    ? leaf
                    : Gen.Frequency(
                        (1, leaf),
                        (
                            4,
                            Gen.Select(Gen.OneOfConst(forms), term, term, (form, a, b) =>
                                form.Replace("A", a).Replace("B", b)
                            )
                        )
                    );
            }
        );
}
