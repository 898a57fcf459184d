using EqSim.Equations;
using EqSim.Execution;
using EqSim.Execution.Values;
using static EqSim.Externals.Tests.ExternalCaller;

namespace EqSim.Externals.Tests;

public class UtilityTests
{
    private readonly ExternalCaller caller = new();

    /// <summary>The expected texts are those of C's printf.</summary>
    [Theory]
    [InlineData(".6g", 1234567.0, "1.23457e+06")]
    [InlineData(".6g", 0.0001, "0.0001")]
    [InlineData("g", 0.00001, "1e-05")]
    [InlineData("g", 999999.5, "1e+06")]
    [InlineData("g", 100, "100")]
    [InlineData("g", 0, "0")]
    [InlineData("#g", 1.5, "1.50000")]
    [InlineData("+08.2f", 3.14159, "+0003.14")]
    [InlineData("-6d", -42, "-42   ")]
    [InlineData(".2E", 1e100, "1.00E+100")]
    [InlineData(".0f", 2.5, "2")]
    [InlineData("X", 255, "FF")]
    [InlineData("#.0f", 2, "2.")]
    [InlineData("#.0e", 8, "8.e+00")]
    [InlineData("#g", 100000, "100000.")]
    [InlineData("#.1G", 100000, "1.E+05")]
    [InlineData("#08x", 255, "0x0000ff")]
    [InlineData("#X", 255, "0XFF")]
    [InlineData("#x", 0, "0")]
    [InlineData("#o", 0, "0")]
    [InlineData("#.3o", 8, "010")]
    [InlineData("08.3d", -42, "    -042")]
    [InlineData(".0d", 0, "")]
    [InlineData("#.0o", 0, "0")]
    public void NumbersAreFormattedAsInC(string format, double value, string expected) =>
        Assert.Equal(expected, NumberFormat.Apply("", format, value));

    [Theory]
    [InlineData("")]
    [InlineData("s")]
    [InlineData("%d")]
    [InlineData("99999999999d")]
    public void AMalformedFormatIsAnError(string format) =>
        Assert.Equal(
            FunctionCodes.BadFormat,
            Assert.Throws<EqSimException>(() => NumberFormat.Apply("", format, 1)).Error.Code
        );

    [Theory]
    [InlineData("  -1.5e2x", 9, -150, 1, 0)]
    [InlineData("12,", 3, 12, 3, 12)]
    [InlineData("- 1", 1, 0, 1, 0)]
    public void NumbersAreScanned(string text, int afterReal, double real, int afterInteger, int integer)
    {
        caller.Call(StringLibrary.ScanReal, text, 1, false, 0, 0);
        Assert.Equal((afterReal, real), (caller.Arguments[3].Number, caller.Arguments[4].Number));
        caller.Call(StringLibrary.ScanInteger, text, 1, false, 0, 0);
        Assert.Equal((afterInteger, integer), (caller.Arguments[3].Number, caller.Arguments[4].Number));
    }

    [Fact]
    public void StringsAreCutComparedAndScanned()
    {
        Assert.Equal("cde", caller.Context.Strings[caller.Call(StringLibrary.Substring, "abcde", 3, 9)]);
        Assert.Equal(
            (3, 1),
            (caller.Call(StringLibrary.Compare, "a", "B", true), caller.Call(StringLibrary.Compare, "a", "B", false))
        );
        caller.Call(StringLibrary.ScanString, "x \"a b\" y", 2, 0, 0);
        Assert.Equal((8, "a b"), (caller.Arguments[2].Number, caller.Context.Strings[caller.Arguments[3].Number]));
    }

    /// <summary>The two examples in the documentation of Modelica.Utilities.Strings.hashString.</summary>
    [Fact]
    public void TheHashIsTheLibrarys() =>
        Assert.Equal(
            (1827717433, -1025762750),
            (caller.Call(StringLibrary.Hash, "this is a test"), caller.Call(StringLibrary.Hash, "Controller.noise1"))
        );

    /// <summary>The numbers are Dymola's for Modelica.Math.Random.Examples.GenerateRandomNumbers.</summary>
    [Fact]
    public void TheGeneratorsGiveTheReferenceSequences()
    {
        double[] word = [614657, 30020];
        List<double> seeds = [];
        for (int round = 0; round < 26; round++)
        {
            caller.Call(RandomLibrary.Xorshift64Star, word, word, 0);
            seeds.AddRange(round < 9 ? [] : word);
        }

        double[] Draw(ExternalCode generator, double[] state) =>
            [
                .. Enumerable
                    .Range(0, 3)
                    .Select(_ => caller.Call(generator, state, state, 0) + caller.Arguments[2].Number),
            ];

        Assert.Equal(
            [0.31359251787761722, 0.51103450342260148, 0.042445753889600313],
            Draw(RandomLibrary.Xorshift64Star, [.. seeds.Take(2)])
        );
        Assert.Equal(
            [0.46115405725007419, 0.031701476952007923, 0.91922647628167886],
            Draw(RandomLibrary.Xorshift128Plus, [.. seeds.Take(4)])
        );
        Assert.Equal(
            [0.31155928686346324, 0.059952099583051865, 0.94680043997287422],
            Draw(RandomLibrary.Xorshift1024Star, [.. seeds.Take(33)])
        );
    }

    [Fact]
    public void TheSpectrumOfASineHasOneLine()
    {
        double[] amplitudes = new double[6];
        double[] phases = new double[6];
        double[] samples = [.. Enumerable.Range(0, 10).Select(index => 3 * Math.Sin(2 * Math.PI * 2 * index / 10))];

        caller.Call(FourierLibrary.RealTransform, samples, 10, new double[42], 42, amplitudes, phases);

        AssertNear([0, 0, 3 * 5 / 6.0, 0, 0, 0, -Math.PI / 2], [.. amplitudes, phases[2]]);
    }
}
