namespace EqSim.Language.Tests.Sets;

/// <summary>An element of a parameter array is structural only if it is so among scalars.</summary>
public sealed class StructuralElementTests
{
    private const string Declarations = """
        parameter Integer n = 12, from[n] = n:-1:1; parameter Boolean on[n] = fill(true, n); Real x[n], y[n];
        """;

    private const string Switch = "if on[i] then der(y[i]) = 1; else y[i] = 2; end if;";

    [Theory]
    [InlineData($"equation for i in 2:n loop {Switch} end for;")]
    [InlineData($"equation for i in 1:2:n loop {Switch} end for;")]
    [InlineData("equation for i in 1:n - 2 loop y[i] = x[from[i]]; end for;")]
    [InlineData("equation y[2:n] = x[from[2:n]];")]
    [InlineData("equation for i in 1:n loop y[i] = if i > 2 then x[from[i]] else 0; end for;")]
    [InlineData("equation for i in 1:n loop if i > 2 then y[i] = x[from[i]]; else y[i] = 0; end if; end for;")]
    [InlineData("parameter Integer k[n] = from; equation for i in 2:n loop y[i] = x[k[i]]; end for;")]
    [InlineData("final parameter Integer k[n] = from; equation for i in 2:n loop y[i] = x[k[i]]; end for;")]
    [InlineData(
        "parameter Integer k[10] = {2, 1, 5, 3, 3, 8, 1, 9, 4, 4}; equation for i in 2:10 loop y[i] = x[k[i]]; end for;"
    )]
    [InlineData("parameter Integer k[n, n] = fill(2, n, n); equation for i in 1:n loop y[i] = x[k[i, i]]; end for;")]
    [InlineData(
        "parameter Boolean has[n] = {i < n for i in 1:n}; equation y = {if has[i] then x[i + 1] else 0 for i in 1:n};"
    )]
    [InlineData("Real z[sum(from[3:n])];")]
    [InlineData(
        "model C parameter Boolean on; Real y; equation if on then der(y) = 1; else y = 2; end if; end C; C c[n - 1](on = on[2:n]);"
    )]
    [InlineData(
        """
            parameter Integer lack = 1; parameter Real p[n] = 1:n, q[n] = 1:n;
            parameter Real b[n] = {if k > lack then p[k - lack] else 0 for k in 1:n}/q[1];
            parameter Boolean isDirect = b[1] > 0 annotation(Evaluate = true);
            """
    )]
    public void OnlyTheElementsThatAreUsedBecomeStructural(string body) =>
        Assert.Equal(
            SetModel.OfScalars(Declarations + body).Structural(),
            SetModel.AssertSame(Declarations + body).Structural()
        );

    [Theory]
    [InlineData($"equation for i in 1:n loop {Switch} end for;")]
    [InlineData($"equation for i in 1:2:n loop {Switch} end for; for i in 2:2:n loop {Switch} end for;")]
    [InlineData("equation y[1] = x[from[1]]; for i in 2:n loop y[i] = x[from[i]]; end for;")]
    [InlineData("final parameter Integer k[n] = 1:n; equation for i in 2:n loop y[i] = x[k[i]]; end for;")]
    public void AnArrayWithNoElementLeftToSetStaysWhole(string body)
    {
        SetModel model = SetModel.AssertSame(Declarations + body);
        Assert.Empty(model.Model.ScalarParts);
        Assert.Equal(SetModel.OfScalars(Declarations + body).Structural(), model.Structural());
    }
}
