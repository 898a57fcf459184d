using System.Globalization;
using EqSim.Equations;
using EqSim.Studies;

namespace EqSim.Hosting.Tests;

public sealed class SweepCasesTests : StudyTest
{
    [Theory]
    [InlineData("k=1,2,4", "1|2|4")]
    [InlineData("k=0:0.1:0.3", "0|0.1|0.2|0.3")]
    [InlineData("k=0.3:-0.1:-0.1", "0.3|0.2|0.1|0|-0.1")]
    [InlineData("k=1:3,10", "1|2|3|10")]
    [InlineData("k=linspace(1,2,5)", "1|1.25|1.5|1.75|2")]
    [InlineData("k=geomspace(2,200,3)", "2|20|200")]
    [InlineData("k=logspace(-3,0,4)", "0.001|0.01|0.1|1")]
    [InlineData("k={1,2},[1,2;3,4],max(1,2)", "{1,2}|[1,2;3,4]|max(1,2)")]
    [InlineData("k=\"a,b\",\"c:\\\"\"", "\"a,b\"|\"c:\\\"\"")]
    public void ListsAndRangesGiveTheirValues(string text, string expected) =>
        Assert.Equal(expected, Shown(Variations.Parse([text])));

    [Fact]
    public void TheLastNameOfAGridVariesFastest() =>
        Assert.Equal("1 5|1 6|2 5|2 6", Shown(Variations.Parse(["a=1,2", "b=5:6"])));

    [Theory]
    [InlineData("k=1,,2", null, "empty place")]
    [InlineData("k=3:1", null, "is empty")]
    [InlineData("k=0:0:1", null, "is empty")]
    [InlineData("k=0:1e-12:1", null, "takes from 1 to")]
    [InlineData("k=linspace(0,1)", null, "needs 3 numbers")]
    [InlineData("k=geomspace(-1,1,3)", null, "one sign")]
    [InlineData("k=normal(0,1)", null, "number of draws")]
    [InlineData("k=normal(0,-1)", 5, "needs")]
    [InlineData("k=1,2", 5, "no distribution")]
    [InlineData("k", null, "NAME=VALUES")]
    public void WhatMakesNoSenseIsRefused(string text, int? samples, string reason)
    {
        Diagnostic error = Assert.Throws<EqSimException>(() => Variations.Parse([text], samples)).Error;
        Assert.Equal(StudyCodes.BadCases, error.Code);
        Assert.Contains(reason, error.Message);
    }

    [Theory]
    [InlineData("uniform(1,3)", 2, 1.0 / 3)]
    [InlineData("normal(5,2)", 5, 4)]
    [InlineData("logNormal(2,0.5)", 2, 0.25)]
    [InlineData("triangular(0,1,5)", 2, 21.0 / 18)]
    [InlineData("exponential(3)", 3, 9)]
    [InlineData("gamma(2,3)", 6, 18)]
    [InlineData("weibull(2,1)", 0.886227, 0.214602)]
    [InlineData("bernoulli(0.25)", 0.25, 0.1875)]
    [InlineData("uniformInteger(1,6)", 3.5, 35.0 / 12)]
    [InlineData("poisson(4)", 4, 4)]
    public void DrawsHaveTheirDistributionsMeanAndVariance(string distribution, double mean, double variance)
    {
        const int Count = 4000;
        double[] independent = Column(Variations.Parse([$"k={distribution}"], Count), 0);
        double[] stratified = Column(Variations.Parse([$"k={distribution}"], Count, isLatinHypercube: true), 0);
        Assert.Equal(mean, independent.Average(), 4 * Math.Sqrt(variance / Count));
        Assert.Equal(mean, stratified.Average(), 0.2 * Math.Sqrt(variance / Count));
        Assert.Equal(variance, stratified.Average(value => (value - mean) * (value - mean)), 0.02 * variance);
    }

    // The values are those of SciPy's gamma.ppf.
    [Theory]
    [InlineData(0.01, 0.5, 4.465535018910562e-31)]
    [InlineData(0.05, 0.1, 5.844632057286505e-21)]
    [InlineData(0.1, 0.25, 5.791713294969618e-07)]
    [InlineData(0.1, 0.9, 0.266154553738837)]
    public void AGammaOfSmallShapeHasItsTinyQuantiles(double shape, double share, double expected) =>
        Assert.Equal(1, Distribution.Gamma(shape, 2).Quantile(share) / (2 * expected), 1e-9);

    [Fact]
    public void ALatinHypercubeHasOneDrawInEachPartAndNoCorrelation()
    {
        SweepCases cases = Variations.Parse(["a=uniform(0,400)", "b=uniform(0,400)"], 400, isLatinHypercube: true);
        Assert.All([0, 1], column =>
            Assert.Equal(Enumerable.Range(0, 400), Column(cases, column).Select(value => (int)value).Order())
        );
        Assert.Equal(
            0,
            Column(cases, 0).Zip(Column(cases, 1), (a, b) => (a - 200) * (b - 200)).Average() / (400 * 400 / 12.0),
            4 / Math.Sqrt(400)
        );
    }

    [Fact]
    public void MoreDrawsOrMoreNamesLeaveTheFirstAsTheyWere()
    {
        double[] few = Column(Variations.Parse(["a=normal(0,1)"], 5), 0);
        Assert.Equal(few, Column(Variations.Parse(["b=uniform(0,1)", "a=normal(0,1)"], 9), 1)[..5]);
        Assert.Empty(few.Intersect(Column(Variations.Parse(["a=normal(0,1)"], 5, seed: 1), 0)));
    }

    [Theory]
    [InlineData("k,\"a[1,2]\"\n0.5,true\n2,false\n")]
    [InlineData("\uFEFFk , \"a[1, 2]\"\r\n0.5 , TRUE\r\n\r\n2 , FALSE")]
    [InlineData("sep=;\n# the \"first try\nk;a[1,2];\n0,5;true;\n2;false;\n;;\n")]
    [InlineData("k\ta[1,2]\n0.5\ttrue\n2\tfalse\n")]
    [InlineData("Cases\nk;a[1,2]\n0,5;true\n2;false\n")]
    [InlineData("Study 3, second try\nAuthor,Anna\n,\nk,\"a[1,2]\"\n0.5,true\n2,false\n")]
    [InlineData("The \"hot cases;;\nVersion;3;\n;k;a[1,2]\n;0,5;true\n;2;false\n")]
    public void AFileOfCasesIsReadAsSpreadsheetsAndPeopleWriteIt(string text)
    {
        SweepCases cases = CasesFile.Read(Files.Write("cases.csv", text));
        Assert.Equal(["k", "a[1,2]"], cases.Names);
        Assert.Equal("0.5 true|2 false", Shown(cases));
    }

    [Theory]
    [InlineData("k,d\n1.200,800\n", "1.200 800")]
    [InlineData("k;d\n1.200;0.5\n", "1.200 0.5")]
    [InlineData("k;d\n1.200;1.234,5\n", "1200 1234.5")]
    [InlineData("k;d\n1,200;\u22120,5\n", "1.200 -0.5")]
    [InlineData("mode;kind\nfast;T.a\n\nslow;T.b\n", "fast T.a|slow T.b")]
    [InlineData("Cases\n\nk\n2*3\n{1}\n", "2*3|{1}")]
    public void OtherCellsTellWhatANumberMeansAndTextStaysAsItIs(string text, string expected) =>
        Assert.Equal(expected, Shown(CasesFile.Read(Files.Write("cases.csv", text))));

    [Theory]
    [InlineData("k,d", 1, "No rows")]
    [InlineData("k;d\n800;1\n1.200;2\n", 3, "may mean 1.2 or 1200")]
    [InlineData("Title\nk\td\n1,200\t1\n800\t2\n", 3, "may mean 1200 or 1.2")]
    [InlineData("k;d\n0,5;1.5\n", 2, "decimal mark ','")]
    [InlineData("k (kg),d\n1,2\n", 1, "not the name")]
    [InlineData("k,d\n1,\n", 2, "d has no value")]
    [InlineData("1,2\n3,4\n", 1, "not the name")]
    [InlineData("k,k\n1,2\n", 1, "twice")]
    [InlineData("k,d\n1,2\n\n3\n", 4, "1 cell(s)")]
    [InlineData("k,d\n#DIV/0!,2\n3,4\n", 2, "k has no value")]
    [InlineData("k,d\n1,5,2,5\n", 2, "4 cell(s)")]
    [InlineData("k,d\n\"1,2\n3,4\n", 2, "not closed")]
    [InlineData("k,d\n\"1,250\",2\n", 2, "may mean")]
    [InlineData("k;d\n1.250;0,5\n", 2, "may mean")]
    [InlineData("k,d\n1,2\n(4.75),2\n", 3, "negative number")]
    [InlineData("k,d\n1,2024-05-01\n", 2, "date")]
    [InlineData("k,d\n1,1/5/2024\n", 2, "date")]
    public void AMalformedFileIsRefusedAtItsLine(string text, int line, string reason)
    {
        Diagnostic error = Assert.Throws<EqSimException>(() => CasesFile.Read(Files.Write("cases.csv", text))).Error;
        Assert.Equal((StudyCodes.BadCasesFile, line), (error.Code, error.Location?.Line));
        Assert.Contains(reason, error.Message);
    }

    private static string Shown(SweepCases cases) =>
        string.Join(
            '|',
            Enumerable
                .Range(0, cases.Count)
                .Select(row => string.Join(' ', cases.Names.Select((_, column) => cases[row, column].Value)))
        );

    private static double[] Column(SweepCases cases, int column) =>
        [
            .. Enumerable
                .Range(0, cases.Count)
                .Select(row => double.Parse(cases[row, column].Value, CultureInfo.InvariantCulture)),
        ];
}
