using EqSim.Symbolic;

namespace EqSim.Language.Tests.Sets;

/// <summary>Terms that vanish among scalars cost nothing where there are sets.</summary>
public sealed class SparseReductionTests
{
    private const string Declarations = "parameter Integer n = 64; parameter Real m[n] = 1:n; Real x[n], y[n];";
    private const string Band = "{{if abs(i - j) == 1 then i else 0 for j in 1:n} for i in 1:n}";

    private const string Table = """
        function band input Integer n; output Real A[n, n]; algorithm A := zeros(n, n); for i in 2:n loop A[i, i - 1] := i; end for; end band;
        final parameter Real A[n, n] = band(n);
        """;

    [Theory]
    [InlineData(
        "equation for i in 1:n loop y[i] = sum(if abs(i - j) == 1 then x[j] - x[i] else 0 for j in 1:n); end for;"
    )]
    [InlineData("equation y = {product(if i == j then x[j] else 1 for j in 1:n) for i in 1:n};")]
    [InlineData(
        "equation for i in 1:n loop y[i] = sum({if i == j then x[j] else 0 for j in 1:n}) + sum(x[1:i])*0; end for;"
    )]
    [InlineData($"equation y = {Band}*x;")]
    [InlineData($"final parameter Real A[n, n] = {Band}; equation y = A*x;")]
    [InlineData($"parameter Real A[n, n] = {Band} annotation(Evaluate = true); equation y = x*A;")]
    [InlineData($"{Table} equation for i in 1:n loop y[i] = A[i, :]*x; end for;")]
    [InlineData($"{Table} equation for i in 1:n loop y[i] = sum(A[i, j]*x[j] for j in 1:n); end for;")]
    [InlineData(
        "parameter Integer to[n] = n:-1:1; Real z[n]; equation for i in 1:n loop y[i] = sum(if to[j] == i then x[j] else 0 for j in 1:n); end for; z = x[to];"
    )]
    public void ASparseReductionIsSpeltOut(string body)
    {
        SetModel model = SetModel.AssertSame(Declarations + body);
        Assert.Contains(model.Model.ScalarParts, part =>
            part.Name == "x" && part.Reason.EndsWith("vanish", StringComparison.Ordinal)
        );
        Assert.DoesNotContain(model.Model.Equations, equation => equation.Right.Has(Contents.Call));
    }

    [Theory]
    [InlineData("equation y = diagonal(m)*x;")]
    [InlineData("equation y = x*diagonal(m);")]
    [InlineData("equation diagonal(m)*der(y) = -identity(n)*x;")]
    [InlineData("Real X[n, 2], Y[n, 2]; equation Y[:, 1] = (diagonal(m)*X)*{1, 2};")]
    [InlineData("equation y = {sum(if j == i then 0 else sin(x[j] - x[i]) for j in 1:n) for i in 1:n};")]
    [InlineData("equation y = {sum(if j < i then x[j] else 0 for j in 1:n) for i in 1:n};")]
    [InlineData($"parameter Real A[n, n] = {Band}; equation y = A*x;")]
    [InlineData("equation y[1] = sum(if j == 3 then x[j] else 0 for j in 1:n);")]
    public void WhatIsCheapAsASetStaysOne(string body)
    {
        SetModel model = SetModel.AssertSame(Declarations + body);
        Assert.Empty(model.Model.ScalarParts);
        Assert.Single(model.Model.Equations);
    }
}
