using EqSim.Equations;

namespace EqSim.Language.Tests.Flattening;

public class ParameterTests
{
    private const string Settings = """
        type Mode = enumeration(off, on);
        record Data Real a = 1, b = 2; end Data;
        parameter Integer half = 1, n = 2*half;
        parameter Real k = 3, table[:] = {1, 2};
        final parameter Real twice = 2*k;
        constant Real c = 1;
        parameter Mode mode = Mode.off;
        parameter String name = "a";
        parameter Data data;
        Real x[n] = fill(twice, n), total = sum(table), y;
        equation
        if mode == Mode.on then y = 1; else y = 0; end if;
        """;

    [Fact]
    public void OnlyTheParametersThatShapedTheModelAreStructural()
    {
        var flat = Flat.Of(Settings);
        Assert.Equal(
            ["half", "n", "mode"],
            flat.Model.Variables.Where(variable => variable.IsStructural).Select(variable => variable.Name)
        );
        flat.Given["k"] = 10;
        Assert.Equal([20, 20], flat.Values("x"));
    }

    [Fact]
    public void OverridesChangeSizesBranchesStringsAndRecords()
    {
        var flat = Flat.Of(
            Settings,
            "",
            ("half", "2"),
            ("table", "{1, 2, 3}"),
            ("table[ 2 ]", "20"),
            ("mode", "on"),
            ("name", "a b"),
            ("data", "Data(b = 5)")
        );
        Assert.Equal([4, 24, 1, 5], [flat.Values("x").Length, flat["total"], flat["y"], flat["data.b"]]);
        Assert.Equal("a b", flat.Text("name"));
    }

    [Fact]
    public void OverridesSetAttributesToo()
    {
        var flat = Flat.Of("Real x[2](each start = 1), y;", "", ("x[2].start", "5"), ("y.fixed", "true"));
        Assert.Equal([1, 5], [flat.Variable("x[1]").Start.Value, flat.Variable("x[2]").Start.Value]);
        Assert.True(flat.Variable("y").Fixed);
    }

    [Theory]
    [InlineData("nothing", "1", "no such parameter")]
    [InlineData("table[3]", "1", "no such parameter")]
    [InlineData("twice", "1", "final")]
    [InlineData("c", "1", "constant")]
    [InlineData("y", "1", "not a parameter")]
    [InlineData("half", "1.5", "must be Integer")]
    [InlineData("k", "1 +", "in the value")]
    [InlineData("k", "time", "must not change")]
    public void AnOverrideThatCannotTakeEffectIsAUsageError(string name, string value, string reason)
    {
        Diagnostic error = Flat.Error(Settings, "", (name, value));
        Assert.Equal(SemanticCodes.InvalidOverride, error.Code);
        Assert.Contains(reason, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AConditionIsEvaluatedWhereItGuardsAnError()
    {
        var flat = Flat.Of(
            "parameter Boolean has = false, flag = true; parameter Real v[0] = zeros(0); Real y = if has then v[1] else if flag then 2 else 3;"
        );
        Assert.Equal(
            (2, true, false),
            (flat["y"], flat.Variable("has").IsStructural, flat.Variable("flag").IsStructural)
        );
    }

    [Fact]
    public void AParameterWithoutAValueTakesItsStartValueWithAWarning()
    {
        var flat = Flat.Of("parameter Real p(start = 4), q(fixed = false) = 2*p;");
        Assert.Equal(4, flat["p"]);
        Assert.Equal(SemanticCodes.ParameterWithoutValue, Assert.Single(flat.Warnings).Code);
        Assert.Null(flat.Variable("q").Binding);
        Assert.Equal(8, flat.Evaluate(Assert.Single(flat.Model.InitialEquations).Right));
    }

    [Fact]
    public void AnImpureFunctionNeverRunsAtTranslation() =>
        Assert.Equal(
            SemanticCodes.NotEvaluable,
            Flat.Error("parameter Integer n = f(); Real x[n];", "impure function f output Integer n = 2; end f;").Code
        );

    [Fact]
    public void ACancelledTranslationStops() =>
        Assert.ThrowsAny<OperationCanceledException>(() =>
            Flattener.Flatten(
                ModelLibrary.FromText("model M Real x = 1; end M;"),
                "M",
                new FlattenOptions { Cancellation = new CancellationToken(canceled: true) }
            )
        );

    [Fact]
    public void ARecordOfParametersNeedsNoPrefixToGiveAParameterItsValue()
    {
        var flat = Flat.Of(
            "Sheet sheet(size(a = 3)), copy = sheet; parameter Real area = Area(copy); parameter Size size = sheet.size;",
            """
            record Size parameter Real a = 1; constant Real b = 5; end Size;
            record Sheet Size size; parameter Integer n = 2; end Sheet;
            function Area input Sheet sheet; output Real y = sheet.n*sheet.size.a*sheet.size.b; end Area;
            """
        );
        Assert.Equal([30, 3], [flat["area"], flat["size.a"]]);
    }

    [Theory]
    [InlineData("Real b = 1", "parameter")]
    [InlineData("Integer b = 1", "parameter")]
    [InlineData("parameter Real b = 1", "constant")]
    public void ARecordVariesAsMuchAsAnyOfItsFields(string field, string prefix) =>
        Assert.Equal(
            SemanticCodes.TooVariable,
            Flat.Error($"R r; {prefix} R fixed = r;", $"record R constant Real a = 1; {field}; end R;").Code
        );
}
