namespace EqSim.CodeGen.Tests.Functions;

/// <summary>
/// Function bodies that cover the language, with their results for x = 2 and y = 3. All are smooth there.
/// </summary>
internal static class Algorithms
{
    public const string Helpers = """
        record Point Real a; Integer n; Real v[2]; end Point;
        record Pair Point p[2]; Real w; end Pair;
        type Colour = enumeration(red, green, blue);
        function moved input Point p; input Real d; output Point q; algorithm q := p; q.a := p.a + d; q.v[2] := d*p.v[2]; end moved;
        function split input Real u; output Integer whole; output Real rest; output Real both[2]; algorithm whole := integer(u); rest := u - whole; both := {u, u*u}; end split;
        function power input Real b; input Integer n; output Real p; algorithm p := if n == 0 then 1 else b*power(b, n - 1); end power;
        function positive input Real v[:]; output Real kept[:]; algorithm for e in v loop if e > 0 then kept := cat(1, kept, {e}); end if; end for; end positive;
        partial function Map input Real u; output Real w; end Map;
        function scaled extends Map; input Real k; algorithm w := k*u; end scaled;
        function twice extends Map; input Map g; algorithm w := g(g(u)); end twice;
        """;

    public static TheoryData<string, double[]> Cases { get; } =
        new()
        {
            { "algorithm r := {x - (y - 1), x/(y/6), -(-x), x^y, (-x)^2, -x^3};", [0, 4, 2, 8, 4, -8] },
            {
                "algorithm r := {exp(log(x)), sin(y)^2 + cos(y)^2, tan(atan(x)), sqrt(x*x*4), cosh(x)^2 - sinh(x)^2, abs(x - y), 10^log10(y)};",
                [2, 1, 2, 4, 1, 1, 3]
            },
            {
                "algorithm r := {asin(x/4), acos(x/4), atan2(3*x, 2*y), tanh(log(x)), min(x, y), max(x, y)};",
                [Math.PI / 6, Math.PI / 3, Math.PI / 4, 0.6, 2, 3]
            },
            {
                "algorithm r := {div(-7*x, y), mod(-7*x, y), rem(-7*x, y), floor(-x/y), ceil(x/y), sign(x - y)};",
                [-4, 1, -2, -1, 1, -1]
            },
            {
                "protected Real m[2, 2] = [x, 1; 0, y]; algorithm r := cat(1, m*{1, 2}, {1, 2}*m, vector([1, 0]*m^2), {{x, y}*{y, 1}});",
                [4, 6, 2, 7, 4, 5, 9]
            },
            { "algorithm r := cat(1, cross({x, 0, 0}, {0, y, 1}), skew({x, y, 1})*{1, 0, 0});", [0, -2, 6, 0, 1, -3] },
            {
                "protected Real m[2, 2]; algorithm m := symmetric(transpose(outerProduct({x, y}, {1, y}))) + diagonal({x, 1}) - identity(2); r := cat(1, m[1], m[2, :]);",
                [3, 3, 3, 9]
            },
            {
                "algorithm r := cat(1, linspace(x, y, 3), x:0.4:y, fill(x*y, 2), {scalar([x])});",
                [2, 2.5, 3, 2, 2.4, 2.8, 6, 6, 2]
            },
            {
                "algorithm r := cat(1, x .+ {1, 2}, {x, y} .* {y, y} ./ x, {x, y} .^ 2, exp({x, y} .- {x, y}));",
                [3, 4, 3, 4.5, 4, 9, 1, 1]
            },
            {
                "algorithm r := {sum([x, y; 1, 1]), product({x, y, 2}), min([x, y; 5, 4]), max({x, y}), sum(x^i for i in 0:3), product(y + i for i in 1:0), max(i*x for i in {1, 3, 2})};",
                [7, 12, 2, 3, 15, 1, 6]
            },
            {
                "protected Real m[2, 3] = {{i*x + j*y for j in 1:3} for i in 1:2}; algorithm r := cat(1, m[2, end:-1:2], m[{2, 1}, 1], sum(m[i, 1:2] for i in 1:2));",
                [13, 10, 7, 5, 12, 18]
            },
            {
                "protected Real c[2, 2, 2]; algorithm c[2, :, 1] := {x, y}; c[1, 2, 2] := x*y; r[1:2] := c[:, 2, 1] + c[1, :, 2]; r[{4, 3}] := c[2, :, 1];",
                [0, 9, 3, 2]
            },
            {
                "protected Real a[2] = {x, y}, b[2]; algorithm b := a; a[1] := 7; a[{2, 1}] := a; r := cat(1, a, b);",
                [3, 7, 2, 3]
            },
            {
                "protected Integer k[2] = {integer(1e10 + x/3), integer(2e10 + y/4)}; algorithm r := {min(k), max(-k), min(e for e in k), min(k[1:0]), max(e for e in k[1:0])};",
                [1e10, -1e10, 1e10, int.MaxValue, -int.MaxValue]
            },
            { "protected Integer k[3] = {2, 3, 1}; algorithm k[k] := {3, 1, 2}; r := x*k;", [4, 6, 2] },
            {
                "protected Real c[2, 2, 2]; algorithm c[:, 2, :] := [x, y; 4, 5]; c[2, 1:0, :] := fill(1, 0, 2); r := cat(1, c[2, 2, :], vector(c[:, 2:2, 1]), c[1, 1]);",
                [4, 5, 2, 4, 0, 0]
            },
            {
                "protected Real c[2] = {1, 2}; Point p = Point(0, 1, {3, 4}); algorithm c[1] := c[1] + x; p.v[1] := p.v[1] + y; r := c + p.v;",
                [9, 6]
            },
            {
                "protected Real a[2]; algorithm for i in 1:2 loop a := {1, 1}; a[i] := a[i] + x; r := r + a; end for;",
                [4, 4]
            },
            {
                "protected Integer n = 3; algorithm for i in 1:n loop n := n + 1; r[1] := r[1] + x; end for; for s in 0:0.1:0.3 loop r[2] := r[2] + s*y; end for;",
                [6, 1.8]
            },
            {
                "protected Integer i; algorithm while true loop i := i + 1; if i > 3 then break; end if; r[1] := r[1] + x^i; end while; if y > 0 then return; end if; r[1] := 0;",
                [14]
            },
            {
                "protected Real v[2] = {x, y}; Integer i = 1; algorithm while i <= 2 and power(v[i], 1) > 0 loop i := i + 1; end while; r[1] := i*x;",
                [6]
            },
            {
                "protected Point p = Point(x, 4, {1, y}), q; algorithm q := moved(p, y); r := {q.a, q.n, q.v[1], q.v[2], p.v[2]};",
                [5, 4, 1, 9, 3]
            },
            {
                "protected Point p = Point(x, 1, {y, 0}); algorithm p := Point(p.v[1], 2, {p.a, p.n}); r := {p.a, p.v[1], p.v[2]};",
                [3, 2, 1]
            },
            {
                "protected Pair s[2]; algorithm s[2].p := {Point(i*x, i, {y, i}) for i in 1:2}; s[1].p[2] := moved(s[2].p[1], y); r := cat(1, s[2].p.a, s[1].p[2].v, {size(s[1].p, 1)});",
                [2, 4, 3, 3, 2]
            },
            { "protected Point p; algorithm p := if x > y then moved(p, 1) else moved(p, y); r[1] := p.a;", [3] },
            {
                "protected Integer n; algorithm (n, r[1]) := split(x*y + 0.5); (, , r[2:3]) := split(y); r[4] := n;",
                [0.5, 3, 9, 6]
            },
            { "algorithm r := {power(x, 10), sum(positive({x, -y, y})), size(positive({-x}), 1)};", [1024, 5, 0] },
            {
                "algorithm r := {twice(x, function scaled(k = y)), twice(1, function twice(g = function scaled(k = x)))};",
                [18, 16]
            },
            {
                "protected Real c[Colour]; algorithm for k in Colour loop c[k] := Integer(k)*x; end for; r := {c[Colour.blue], if Colour.red < Colour.green then y else 0};",
                [6, 3]
            },
            {
                "protected String s = \"a\" + String(integer(x + 0.5)) + String(Colour.blue) + String(y > 0, minimumLength = 5) + String(1/3, significantDigits = 2); algorithm r[1] := if s == \"a2bluetrue 0.33\" and s < \"b\" then x else 0;",
                [2]
            },
            {
                "protected Real 'a\"*/b' = x, 'a___b' = y, context = 1, int = 2, t3 = 3, At_C0 = 4; algorithm r[1] := 'a\"*/b'/'a___b' + context + int + t3 + At_C0;",
                [10 + (2 / 3.0)]
            },
        };
}
