namespace EqSim.Tests;

/// <summary>Models named M that go beyond a limit of translation, each with the code of its error.</summary>
internal static class Monsters
{
    private const string Endless =
        "function f input Real u; output Real y; algorithm y := u; while true loop y := y + 1; end while; end f;";

    private static readonly Dictionary<string, (string Code, Func<string> Body)> All = new()
    {
        ["parentheses"] = ("EQ1009", () => $"Real x = {Times("(")}1{Times(")")};"),
        ["braces in an annotation"] = ("EQ1009", () => $"annotation(a = {Times("{")}1{Times("}")});"),
        ["modifiers"] = ("EQ1009", () => $"Real x{Times("(a")} = 1{Times(")")};"),
        ["classes"] = ("EQ1009", () => Times("model A ") + Times("end A; ")),
        ["if-equations"] = ("EQ1009", () => $"Real x; equation {Times("if true then ")}x = 1;{Times("end if;")}"),
        ["a sum"] = ("EQ1009", () => $"Real x = 1{Times(" + 1", 160_000)};"),
        ["a dotted modifier"] = ("EQ1009", () => $"Real x({Times("a.")}b = 1);"),
        ["dimensions"] = ("EQ1009", () => $"Real x[{Times("1, ")}1];"),
        ["a component of its own class"] = ("EQ2005", () => "M m;"),
        ["classes that extend each other"] = ("EQ2005", () =>
            "model A extends B; end A; model B extends A; end B; A a;"
        ),
        ["a chain of types"] = ("EQ2202", () =>
            Chain(200, (own, next) => $"type T{own} = T{next};") + "type T200 = Real; T0 x = 1;"
        ),
        ["a chain of base names"] = ("EQ2202", () =>
            Chain(3000, (own, next) => $"package P{own} extends P{next}.Q; end P{own};") + "P0.T x = 1;"
        ),
        ["a package within itself"] = ("EQ2202", () =>
            "package P package Q = P(n = n + 1); constant Integer n = 0; constant Real c = Q.c; end P; Real x = P.c;"
        ),
        ["a default that calls itself"] = ("EQ2202", () =>
            "function f input Real u = f(); output Real y = u; end f; Real x = f();"
        ),
        ["a size that calls itself"] = ("EQ2202", () =>
            "function f input Integer n; output Real y[size(f(n + 1), 1)]; algorithm end f; Real x = sum(f(2));"
        ),
        ["an unrolled loop"] = ("EQ2202", () =>
            "Real y; algorithm y := time; for i in 1:300000 loop y := sin(y); if false then terminate(\"\"); end if; end for;"
        ),
        ["branches of a function"] = ("EQ2202", () =>
            $"function f input Real u; output Real y; algorithm if u < 0 then y := 0; {Chain(600, (own, next) => $"elseif u < {next} then y := {own};")} end if; end f; Real x = f(time);"
        ),
        ["an array"] = ("EQ2201", () => "Real x[100000, 100000];"),
        ["a range"] = ("EQ2201", () => "Real x = sum(i * time for i in 1:1000000000);"),
        ["arrays of arrays"] = ("EQ2201", () => "model A Real x[20000]; end A; A a[20000];"),
        ["a string"] = ("EQ2201", () =>
            "constant String s0 = \"ab\";" + Chain(50, (own, next) => $"constant String s{next} = s{own} + s{own};")
        ),
        ["loops in loops"] = ("EQ2203", () =>
            "Real x = 1; equation for i in 1:100000 loop for j in 1:100000 loop end for; end for;"
        ),
        ["a product of matrices"] = ("EQ2203", () => "Real x = sum(fill(time, 1000, 1000) * fill(time, 1000, 1000));"),
        ["inheritance that doubles"] = ("EQ2203", () =>
            Chain(40, (own, next) => $"model A{own} extends A{next}; extends A{next}; end A{own};")
            + "model A40 end A40; A0 a;"
        ),
        ["recursion in a size"] = ("EQ5505", () =>
            "function f input Integer n; output Integer y; algorithm y := f(n + 1); end f; Real x[f(1)];"
        ),
        ["a loop in a size"] = ("EQ5506", () => Endless + "Real x[integer(f(1))];"),
    };

    public static TheoryData<string> Names => [.. All.Keys];

    public static string CodeOf(string name) => All[name].Code;

    public static string TextOf(string name) => $"model M\n{All[name].Body()}\nend M;";

    public static string Times(string text, int count = 20_000) => string.Concat(Enumerable.Repeat(text, count));

    public static string Chain(int count, Func<int, int, string> link) =>
        string.Join("\n", Enumerable.Range(0, count).Select(own => link(own, own + 1)));
}
