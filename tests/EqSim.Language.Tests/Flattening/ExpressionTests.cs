using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Language.Tests.Flattening;

public class ExpressionTests
{
    private const string Operands =
        "parameter Real A[2, 2] = [1, 2; 3, 4], v[3] = {1, 2, 3}; type E = enumeration(a, b, c);";

    // The same text goes through the scalariser in a model, and through the interpreter in a function.
    [Theory]
    [InlineData("A*{5, 6}", new double[] { 17, 39 })]
    [InlineData("{5, 6}*A", new double[] { 23, 34 })]
    [InlineData("{1, 0}*A^3", new double[] { 37, 54 })]
    [InlineData("{1, 0}*transpose(A)", new double[] { 1, 3 })]
    [InlineData("{0, 1}*symmetric(A)", new double[] { 2, 4 })]
    [InlineData("cross(v, {4, 5, 6})", new double[] { -3, 6, -3 })]
    [InlineData("skew(v)*{4, 5, 6}", new double[] { -3, 6, -3 })]
    [InlineData("outerProduct(v, {1, 10})*{0, 1}", new double[] { 10, 20, 30 })]
    [InlineData("{0, 1}*cat(2, A, identity(2))", new double[] { 3, 4, 0, 1 })]
    [InlineData("vector([v; 7])", new double[] { 1, 2, 3, 7 })]
    [InlineData("v[end:-1:2]", new double[] { 3, 2 })]
    [InlineData("2 .^ v ./ v", new double[] { 2, 2, 8.0 / 3 })]
    [InlineData("linspace(0, 1, 5)", new double[] { 0, 0.25, 0.5, 0.75, 1 })]
    [InlineData("{size(0:0.1:0.3, 1), ndims(A), size(diagonal(v), 2)}", new double[] { 4, 2, 3 })]
    [InlineData("{0, 0, 1}*{10*i + j for i in 1:2, j in 1:3}", new double[] { 13, 23 })]
    [InlineData(
        "{sum(A), product(v), max(A), min(v[i]^2 for i), sum(i for i in 1:0)}",
        new double[] { 10, 6, 4, 1, 0 }
    )]
    [InlineData("{div(-7, v[2]), mod(-7, v[2]), rem(-7, v[2]), integer(-v[1]/2)}", new double[] { -3, 1, -1, -1 })]
    [InlineData("{Integer(e) for e in E}", new double[] { 1, 2, 3 })]
    [InlineData("mod(v, 2)", new double[] { 1, 0, 1 })]
    public void ArrayExpressionsHaveTheValuesOfTheSpecification(string expression, double[] expected)
    {
        var flat = Flat.Of(
            $$"""
            {{Operands}}
            function f input Real A[:, :], v[:]; output Real y[{{expected.Length}}] = {{expression}}; annotation(Inline = false); end f;
            Real direct[:] = {{expression}};
            Real called[:] = f(A, v);
            """
        );
        Assert.Equal(expected, flat.Values("direct"));
        Assert.Equal(expected, flat.Values("called"));
    }

    [Fact]
    public void ArraysCanBeIndexedByLiteralsAndBooleans()
    {
        var flat = Flat.Of(
            Operands + "parameter Real table[E, Boolean] = [1, 2; 3, 4; 5, 6]; Real y = table[E.b, time > 1];"
        );
        Assert.Equal(3, flat["y"]);
        flat.Time = 2;
        Assert.Equal(4, flat["y"]);
        Assert.Equal(5, flat["table[M.E.c,false]"]);
    }

    [Fact]
    public void ASubscriptThatVariesChoosesAnElementAndIsChecked()
    {
        var flat = Flat.Of(Operands + "Real y = 10*v[integer(time)];");
        flat.Time = 2.5;
        Assert.Equal(20, flat["y"]);
        flat.Time = 4;
        Assert.Equal(FailureKind.RunFailed, Assert.Throws<EqSimException>(() => flat["y"]).Kind);
    }

    [Fact]
    public void ASubscriptIntoAnEmptyArrayFailsOnlyIfItIsReached()
    {
        var flat = Flat.Of("Real none[0]; Real y = if time < 1 then 7 else none[integer(time)];");
        Assert.Equal(7, flat["y"]);
        flat.Time = 1;
        Assert.Equal(FailureKind.RunFailed, Assert.Throws<EqSimException>(() => flat["y"]).Kind);
    }

    [Theory]
    [InlineData("if time > 1 then 1 else 2", true)]
    [InlineData("mod(time, 2)", true)]
    [InlineData("if noEvent(time > 1) then 1 else 2", false)]
    [InlineData("step(time)", false)]
    [InlineData("eventfulStep(time)", true)]
    [InlineData("abs(time) + max(time, 1)", false)]
    public void OnlyRelationsAndRoundingsInEquationsGenerateEvents(string expression, bool hasEvent) =>
        Assert.Equal(
            hasEvent,
            Flat.Of(
                    $"Real y = {expression};",
                    """
                    function step input Real x; output Real y = if x > 0 then 1 else 0; end step;
                    function eventfulStep extends step; annotation(GenerateEvents = true); end eventfulStep;
                    """
                )
                .RightSide("y")
                .Has(Contents.HybridOperator)
        );

    [Fact]
    public void StringsAreJoinedAndFormattedDuringTheRun()
    {
        var flat = Flat.Of(
            Operands + """String s = "v=" + String(v[2]/8) + " " + String(E.b) + " " + String(time > 1);"""
        );
        Assert.Equal("v=0.25 b false", flat.Text("s"));
    }

    [Fact]
    public void OperatorRecordsConvertOperandsAndWorkOnArrays()
    {
        var flat = Flat.Of(
            "C z[2] = {C(1, 2), C(3, time)}; C y = sum(z .* z) + 1;",
            """
            operator record C
              Real re, im;
              encapsulated operator 'constructor' function of import C; input Real re, im = 0; output C c(re = re, im = im); end of; end 'constructor';
              encapsulated operator function '0' import C; output C c = C(0); end '0';
              encapsulated operator function '+' import C; input C a, b; output C c = C(a.re + b.re, a.im + b.im); end '+';
              encapsulated operator function '*' import C; input C a, b; output C c = C(a.re*b.re - a.im*b.im, a.re*b.im + a.im*b.re); end '*';
            end C;
            """
        );
        flat.Time = 4;
        Assert.Equal([-9, 28], [flat["y.re"], flat["y.im"]]);
    }

    [Fact]
    public void TheArgumentsOfPromoteCanBeNamed() =>
        Assert.Equal([1, 2], Flat.Of("Real y[2, 1] = promote(n = 2, A = {1, 2});").Values("y"));

    [Fact]
    public void ARangeIsDeducedFromWhatIsSentAndCreated() =>
        Assert.Equal(
            2 + 3,
            Flat.Of(
                """
                record Job Real size; end Job; dynamic Job jobs[:]; output message Real ports[2]; parameter Real sizes[3] = {1, 2, 3};
                equation
                when time > 1 then
                  for i loop send ports[i](0); end for;
                  for i loop create jobs(size = sizes[i]); end for;
                end when;
                """
            ).Model.Actions.Count
        );

    [Fact]
    public async Task ASumThatIsTooLongForTheStackIsAnError()
    {
        var task = new Task<Diagnostic>(() =>
            Flat.Error($"Real y = time{string.Concat(Enumerable.Repeat(" + time", 10_000))};")
        );
        new Thread(task.RunSynchronously, 256 * 1024).Start();
        Assert.Equal(LimitCodes.TooDeep, (await task).Code);
    }

    [Theory]
    [InlineData("i > 1 and v[i - 1] > 1", new double[] { 0, 0, 1 })]
    [InlineData("i == 3 or v[i + 1] < 3", new double[] { 1, 0, 1 })]
    public void AnOperandThatCannotMatterIsNotEvaluated(string condition, double[] expected) =>
        Assert.Equal(
            expected,
            Flat.Of($"{Operands} Boolean b[3]; equation for i in 1:3 loop b[i] = {condition}; end for;").Values("b")
        );

    [Theory]
    [InlineData("true and v[4] > 0")]
    [InlineData("false or v[4] > 0")]
    [InlineData("time > 1 and v[4] > 0")]
    public void AnOperandThatCanMatterIsChecked(string condition) =>
        Assert.Equal(SemanticCodes.SubscriptOutOfRange, Flat.Error($"{Operands} Boolean b = {condition};").Code);
}
