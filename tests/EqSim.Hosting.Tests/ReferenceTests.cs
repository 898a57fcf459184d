using EqSim.Equations;
using EqSim.Testing;

namespace EqSim.Hosting.Tests;

public sealed class ReferenceTests
{
    [Theory]
    [InlineData(400, 0.029, true)]
    [InlineData(400, -0.031, false)]
    [InlineData(499.1, 10, true)]
    [InlineData(498.9, 10, false)]
    [InlineData(500.9, 0, true)]
    [InlineData(501.1, 0, false)]
    [InlineData(700, double.NaN, false)]
    public void AJumpMayComeATenthOfAPercentEarlyOrLate(double time, double value, bool agrees) =>
        Assert.Equal(agrees, ReferenceRule.Worst([time], [value], [0, 500, 500, 1000], [0, 0, 10, 10]).Excess <= 1);

    [Theory]
    [InlineData(1000, 1002.9, true)]
    [InlineData(1000, 996.9, false)]
    [InlineData(0, 0.9e-6, true)]
    [InlineData(0, 1.1e-6, false)]
    public void AConstantIsHeldToItsValueOrToAMillionth(double constant, double value, bool agrees) =>
        Assert.Equal(agrees, ReferenceRule.Worst([0.5], [value], [0, 1], [constant, constant]).Excess <= 1);

    [Fact]
    public void ASparseReferenceIsJoinedByLines()
    {
        Deviation worst = ReferenceRule.Worst([0, 0.25, 0.5, 1], [0, 0.25, 0.51, 1], [0, 1], [0, 1]);
        Assert.Equal((0.5, 0.51), (worst.Time, worst.Value));
        Assert.Equal(0.009 / 0.003, worst.Excess, 1e-9);
    }

    [Theory]
    [InlineData("\"time\",\"a[1,2]\"\n0,1.5\n2,2.5\n")]
    [InlineData("Exported results\n\nTime;a[1,2];\n0;1,5;\n;;\n2;2,5;")]
    [InlineData("time\ta[1,2]\n0\t1.5\n\n2\t 2.5e0 \n")]
    public void AReferenceIsReadAsSpreadsheetsSaveIt(string text)
    {
        var reference = ReferenceResult.Parse(new SourceFile("r.csv", text));
        Assert.Equal([0, 2], reference.Time);
        Assert.Equal("a[1,2]", Assert.Single(reference.Signals).Name);
        Assert.Equal([1.5, 2.5], reference.Signals[0].Values);
    }

    [Theory]
    [InlineData("time,x\n1,0\n1.5,0\n1.7,0\n1.7,1\n2,1\n", 0.5)]
    [InlineData("time,x\n0,0\n0.1,0\n0.4,0\n1,0\n", null)]
    public void WithoutACreationFileTheIntervalIsThatOfTheGrid(string text, double? interval) =>
        Assert.Equal(interval, ReferenceResult.Parse(new SourceFile("r.csv", text)).Experiment.Interval);

    [Fact]
    public void AReferenceMayHoldOnlyTimes()
    {
        var reference = ReferenceResult.Parse(new SourceFile("r.csv", "\"time\"\n0\n0.5\n1\n"));
        Assert.Equal([0, 0.5, 1], reference.Time);
        Assert.Empty(reference.Signals);
    }

    [Theory]
    [InlineData("time\n0,1\n", 2)]
    [InlineData("", 1)]
    [InlineData("time,x\n", 1)]
    [InlineData("time,x\n0,1\n1\n", 3)]
    [InlineData("time,x\n0,1\n1,NaN\n", 3)]
    [InlineData("time,x\n1,1\n0,1\n", 3)]
    public void AMalformedReferenceIsRefusedAtItsLine(string text, int line)
    {
        Diagnostic error = Assert
            .Throws<EqSimException>(() => ReferenceResult.Parse(new SourceFile("r.csv", text)))
            .Error;
        Assert.Equal((ToolCodes.BadReference, line), (error.Code, error.Location.Line));
    }
}
