using EqSim.Equations;
using EqSim.Execution;

namespace EqSim.CodeGen.Tests.Functions;

public class NativeFunctionTests
{
    [NeedsCCompilerFact]
    public void ScalarsArraysAndStringsPassBothWays()
    {
        const string Helpers = """
            function g input Real v[:]; input String s; output Real twice[size(v, 1)]; output Integer n; output String t;
            external "C" t = g(v, size(v, 1), s, twice, n) annotation(Include = "
              const char *g(const double *v, size_t k, const char *s, double *twice, int *n) {
                for (size_t i = 0; i < k; i++) twice[i] = 2*v[i];
                *n = (int)strlen(s);
                ModelicaFormatMessage(\"got %s\", s);
                return ModelicaDuplicateString(s + 1);
              }");
            end g;
            """;
        const string Body =
            "protected Integer n; String t; algorithm (r[1:2], n, t) := g({x, y}, \"abc\"); r[3] := if t == \"bc\" then n else 0;";
        var function = new FunctionUnderTest(3, Body, Helpers);

        Assert.Equal([4, 6, 3], function.At(2, 3));
        Assert.Contains("got abc", function.Printed);
    }

    [NeedsCCompilerFact]
    public void ARecordIsAStructThatIsPassedByPointerOrReturned()
    {
        const string Helpers = """
            record Inner Boolean flag; Real b; end Inner; record Outer Integer n; Inner part; end Outer;
            function g input Outer u; output Outer v; output Inner w;
            external "C" w = g(u, v) annotation(Include = "
              typedef struct { int flag; double b; } Inner; typedef struct { int n; Inner part; } Outer;
              Inner g(const Outer *u, Outer *v) { v->n = u->n + u->part.flag; v->part.b = 2*u->part.b; Inner w = {1, -u->part.b}; return w; }");
            end g;
            """;
        const string Body =
            "protected Outer v; Inner w; algorithm (v, w) := g(Outer(4, Inner(true, x))); r := {v.n, v.part.b, if w.flag then w.b else 0};";

        Assert.Equal([5, 6, -3], new FunctionUnderTest(3, Body, Helpers).At(3, 0));
    }

    [NeedsCCompilerFact]
    public void AnyIntButZeroIsTrue()
    {
        const string Helpers = """
            function g input Boolean u; output Boolean b; output Boolean v[2];
            external "C" b = g(u, v) annotation(Include = "int g(int u, int *v) { v[0] = -1; v[1] = 0; return 4*u; }"); end g;
            """;
        const string Body =
            "protected Boolean b, v[2]; algorithm (b, v) := g(x > 0); r := {if b == true then 1 else 0, if v[1] == b then 1 else 0, if v[2] then 1 else 0};";

        Assert.Equal([1, 1, 0], new FunctionUnderTest(3, Body, Helpers).At(2, 0));
    }

    [Theory]
    [InlineData("Integer", "sqrt(u)", "n", 2)]
    [InlineData("Integer", "fmin(v, u)", "n", -2)]
    [InlineData("Integer", "fmod(u, v)", "n", 0)]
    [InlineData("Boolean", "sqrt(u)", "if n == true then 1 else 0", 1)]
    [InlineData("Boolean", "sin(u)", "if n then 1 else 0", 0)]
    [InlineData("Real", "fmod(u, v)", "n", 0.5)]
    public void AResultOfMathIsConvertedAsInC(string type, string call, string use, double expected) =>
        Assert.Equal(
            [expected],
            new FunctionUnderTest(
                1,
                $"protected {type} n; algorithm n := g(x, y); r[1] := {use};",
                $"function g input Real u, v; output {type} n; external \"C\" n = {call}; end g;"
            ).At(5.5, -2.5)
        );

    [NeedsCCompilerFact]
    public void AnExternalObjectKeepsItsPointer()
    {
        const string Helpers = """
            class Cell extends ExternalObject;
              function constructor input Real v; output Cell c;
              external "C" c = make(v) annotation(Include = "void *make(double v) { double *c = malloc(sizeof v); *c = v; return c; }"); end constructor;
              function destructor input Cell c; external "C" free(c) annotation(Include = "#include <stdlib.h>"); end destructor;
            end Cell;
            function get input Cell c; output Real v; external "C" annotation(Include = "double get(void *c) { return *(double *)c; }"); end get;
            """;

        Assert.Equal(
            [6],
            new FunctionUnderTest(1, "protected Cell c = Cell(x*y); algorithm r[1] := get(c);", Helpers).At(2, 3)
        );
    }

    [NeedsCCompilerFact]
    public void TheObjectsOfACallAreDestroyedHoweverItEnds()
    {
        const string Helpers = """
            class Cell extends ExternalObject;
              function constructor input Integer n; output Cell c; external "C" c = make(n) annotation(Include = "
                void *make(int n) { if (n < 0) ModelicaError(\"negative\"); int *c = malloc(sizeof n);
                  *c = n; return c; }"); end constructor;
              function destructor input Cell c; external "C" drop(c) annotation(Include = "
                void drop(void *c) { ModelicaFormatMessage(\"%d\", *(int *)c); free(c); }"); end destructor;
            end Cell;
            """;
        const string Body = """
            protected Cell a = Cell(1); Cell b[2] = {Cell(2), Cell(integer(y))}; Cell same = a;
            algorithm if x > 1 then return; end if; assert(x > 0, "not positive");
            """;
        var function = new FunctionUnderTest(1, Body, Helpers);

        function.At(0.5, 3);
        function.At(2, 4);
        Assert.Contains("not positive", Assert.Throws<EqSimException>(() => function.At(0, 5)).Message);
        Assert.Contains("negative", Assert.Throws<EqSimException>(() => function.At(1, -1)).Message);
        string[] destroyed = ["321", "421", "521", "21"];
        Assert.Equal(
            string.Concat(destroyed.SelectMany(order => Enumerable.Repeat(order, FunctionUnderTest.CallsOfEach))),
            string.Concat(function.Printed)
        );
    }

    [NeedsCCompilerFact]
    public void NoMessageIsLostOrCut()
    {
        var function = new FunctionUnderTest(
            1,
            """
            external "C" g(x, r) annotation(Include = "void g(double x, double *r) {
              for (int i = 0; i < 5000; i++) ModelicaFormatMessage(\"line %d of many\", i);
              ModelicaFormatError(\"%100000d\", 7); }");
            """
        );

        Assert.Contains(
            7.ToString(System.Globalization.CultureInfo.InvariantCulture).PadLeft(100_000),
            Assert.Throws<EqSimException>(() => function.At(2, 0)).Message
        );
        Assert.Equal(
            (5000 * FunctionUnderTest.CallsOfEach, "line 4999 of many"),
            (function.Printed.Count, function.Printed[^1])
        );
    }

    [NeedsCCompilerFact]
    public void ANumberThatIsNoLiteralsIsAnError()
    {
        const string Helpers = """
            type E = enumeration(a, b); record R E e; end R;
            function g input Integer n[3]; output E e, v[2]; output R w; external "C" e = g(n, v, w)
              annotation(Include = "int g(const int *n, int *v, void *w) { v[1] = n[1]; *(int *)w = n[2]; return n[0]; }"); end g;
            """;
        const string Body = "algorithm r[1] := Integer(g({if i == integer(x) then integer(y) else 1 for i in 1:3}));";
        var function = new FunctionUnderTest(1, Body, Helpers);

        Assert.Equal([2], function.At(1, 2));
        foreach (var (position, number) in new[] { (1, 0), (1, 3), (2, 3), (3, -1) })
        {
            Assert.Equal(
                FunctionCodes.IndexOutOfRange,
                Assert.Throws<EqSimException>(() => function.At(position, number)).Error.Code
            );
        }
    }

    [NeedsCCompilerFact]
    public void ModelicaErrorStopsTheCall()
    {
        var function = new FunctionUnderTest(
            1,
            """external "C" g(x, r) annotation(Include = "void g(double x, double *r) { if (x > 1) ModelicaError(\"too big\"); *r = x; }");"""
        );

        Assert.Contains("too big", Assert.Throws<EqSimException>(() => function.At(2, 0)).Message);
        Assert.Equal([0.5], function.At(0.5, 0));
    }

    [NeedsCCompilerFact]
    public void CodeThatDoesNotBuildIsTheModelsFault() =>
        Assert.Equal(
            FunctionCodes.BadExternalCode,
            Assert
                .Throws<EqSimException>(() => new FunctionUnderTest(1, "external \"C\" nowhere(x, r);").At(2, 3))
                .Error.Code
        );

    [NeedsCCompilerFact]
    public void APointerToAnotherKindOfNumberIsRefused()
    {
        var function = new FunctionUnderTest(
            1,
            """external "C" g(x, r) annotation(Include = "void g(double x, float *r) { *r = x; }");"""
        );

        Assert.Equal(FunctionCodes.BadExternalCode, Assert.Throws<EqSimException>(() => function.At(2, 3)).Error.Code);
    }

    private sealed class NeedsCCompilerFactAttribute : FactAttribute
    {
        public NeedsCCompilerFactAttribute() =>
            Skip = Environment
                .GetEnvironmentVariable("PATH")
                .Split(Path.PathSeparator)
                .Any(folder => File.Exists(Path.Combine(folder, "cc")))
                ? null
                : "There is no C compiler.";
    }
}
