namespace EqSim.Hosting.Tests;

/// <summary>The statistics of y over 10 s have their closed forms, whatever the interval.</summary>
public sealed class SweepStatisticsTests : StudyTest
{
    private const string Constants = "constant Real pi = acos(-1); parameter Real k = 1;";
    private const string Oscillator =
        "Real y(start = 0, fixed = true), v(start = 1, fixed = true); equation der(y) = 4*pi*v; der(v) = -4*pi*y;";
    private const double RootOfPi = 1.7724538509055159;
    private const double RootOfHalfPi = 1.2533141373155001;

    [Theory]
    [InlineData("Real y = sin(100*pi*time);", -1, 1, 0, 0.5)]
    [InlineData("Real y = 1e-9*sin(100*pi*time + 1);", -1e-9, 1e-9, 0, 0.5e-18)]
    [InlineData("Real y = abs(sin(100*pi*time));", 0, 1, 2 / Math.PI, 0.5)]
    [InlineData("Real y = max(0, sin(100*pi*time));", 0, 1, 1 / Math.PI, 0.25)]
    [InlineData("Real y = noEvent(if sin(100*pi*time) > 0.5 then 3 else 0);", 0, 3, 1, 3)]
    [InlineData("Real y = mod(time, 0.02);", 0, 0.02, 0.01, 0.0004 / 3)]
    [InlineData("Real y = sqrt(time);", 0, 3.1622776601683795, 2.1081851067789197, 5)]
    [InlineData("Real x(start = 0, fixed = true), y = sin(100*pi*x); equation der(x) = 1;", -1, 1, 0, 0.5)]
    [InlineData("Real y; equation y^3 + y = sin(20*pi*time)^3 + sin(20*pi*time);", -1, 1, 0, 0.5)]
    [InlineData(Oscillator, -1, 1, 0, 0.5)]
    public void OfAWave(string body, double least, double greatest, double mean, double meanSquare) =>
        Check(body, least, greatest, mean, meanSquare);

    [Theory]
    [InlineData("Real y = exp(-((time - 3.14159)/1e-5)^2);", 1e-6 * RootOfPi, 1e-6 * RootOfHalfPi)]
    [InlineData(
        "Real x(start = 0, fixed = true), y = exp(-((x - 3.14159)/1e-5)^2); equation der(x) = 1;",
        1e-6 * RootOfPi,
        1e-6 * RootOfHalfPi
    )]
    [InlineData("Real y = 1/(1 + ((time - 3.14159)/1e-6)^2);", 1e-7 * Math.PI, 0.5e-7 * Math.PI)]
    [InlineData("Real y = max(0, 1 - abs(time - 7.7777)/1e-4);", 1e-5, 2e-5 / 3)]
    [InlineData(
        "function f input Real t; output Real y; algorithm y := 0; if t > 2.5001 and t < 2.5002 then y := 1; end if; end f; Real y = f(time);",
        1e-5,
        1e-5
    )]
    [InlineData("Real y = if time > 2.5001 and time < 2.5002 then 1 else 0;", 1e-5, 1e-5)]
    [InlineData("Boolean y = time > 2.5001 and time < 2.5002;", 1e-5, 1e-5)]
    public void OfANarrowPeak(string body, double mean, double meanSquare) => Check(body, 0, 1, mean, meanSquare);

    [Theory]
    [InlineData(
        "Integer y(start = 0, fixed = true); equation when sample(0.005, 0.01) then y = 1 - pre(y); end when;",
        0,
        1,
        0.5,
        0.5
    )]
    [InlineData(
        "Real y(start = 0, fixed = true); equation der(y) = 1; when y > 0.02 then reinit(y, 0); end when;",
        0,
        0.02,
        0.01,
        0.0004 / 3
    )]
    [InlineData("Integer y(start = 0, fixed = true); equation when terminal() then y = 5; end when;", 0, 5, 0, 0)]
    [InlineData("Real y = time; equation when time > 3 then terminate(\"done\"); end when;", 0, 3, 1.5, 3)]
    [InlineData(
        "Real y; equation dynamic if time < 5 then y = sin(100*pi*time); else der(y) = 0; end if;",
        -1,
        1,
        0,
        0.25
    )]
    public void AcrossEvents(string body, double least, double greatest, double mean, double meanSquare) =>
        Check(body, least, greatest, mean, meanSquare);

    [Fact]
    public void ASmallRippleOnALargeMeanKeepsItsDeviation() =>
        Assert.Equal(1e-3 / Math.Sqrt(2), Sweep("Real y = 1e6 + 1e-3*sin(100*pi*time);", null)["std(y)"][0], 1e-8);

    [Theory]
    [InlineData("Real y = sin(time)^2 + cos(time)^2 - 1;")]
    [InlineData("Real y = exp(1e-9*time)*exp(-1e-9*time) - 1;")]
    public void RoundingErrorsAreNotFollowed(string body) => Assert.InRange(Sweep(body, null)["rms(y)"][0], 0, 1e-15);

    [Fact]
    public void AnInstantWithoutAValueDoesNotCount() =>
        Assert.Equal(1, Sweep("Real y = sin(time - 0.333)/(time - 0.333);", null)["max(y)"][0], 1e-9);

    [Fact]
    public void AMemberCountsWhileItLives()
    {
        LoadedModel model = Load(
            """
            model Wave Real y = 2 + sin(100*acos(-1)*time); end Wave;
            dynamic Wave waves[:];
            equation
            when time > 0.5 then create waves; end when;
            """
        );
        SweepResult result = model.Sweep(
            SweepCases.Single,
            new() { Statistics = [Statistic.Min, Statistic.Mean, Statistic.Std] }
        );
        Near(
            [
                [2, 1, 2, Math.Sqrt(0.5)],
            ],
            [result.Runs[0].Values],
            1e-6
        );
    }

    // The journal is one of the first release, which would have stored this maximum.
    [Fact]
    public void StoredStatisticsOfRowsAreTakenAgain()
    {
        LoadedModel model = Load(Constants + "Real y = k*sin(500*pi*time);");
        var cases = SweepCases.List("k", 1);
        var options = new SweepOptions { Statistics = [Statistic.Max], StateFolder = Files.PathOf("state") };
        model.Sweep(cases, options);
        string journal = Directory.GetFiles(options.StateFolder, "*.jsonl").Single();
        File.WriteAllText(
            journal,
            $$"""
            {{File.ReadAllText(journal).Split(',')[0]}}}
            {"columns":["y","max(y)"]}
            {"run":0,"values":[0,1.6e-10],"message":""}

            """
        );
        Assert.Equal(1, model.Sweep(cases, options)["max(y)"][0], 1e-6);
        model.Sweep(cases, options with { Progress = progress => Assert.Equal(1, progress.Resumed) });
    }

    private SweepResult Sweep(string body, double? interval) =>
        Load(Constants + body)
            .Sweep(
                SweepCases.Single,
                new()
                {
                    Statistics = Enum.GetValues<Statistic>(),
                    Simulation = new()
                    {
                        StopTime = 10,
                        Interval = interval,
                        Tolerance = 1e-8,
                        Select = ["y"],
                    },
                }
            );

    private void Check(string body, double least, double greatest, double mean, double meanSquare)
    {
        foreach (double? interval in (double?[])[null, 10])
        {
            SweepResult result = Sweep(body, interval);
            Assert.False(result.Runs[0].HasFailed, result.Runs[0].Message);
            Assert.Equal(least, result["min(y)"][0], 1e-5 * greatest);
            Assert.Equal(greatest, result["max(y)"][0], 1e-5 * greatest);
            Assert.Equal(mean, result["mean(y)"][0], 1e-4 * (mean == 0 ? 0.01 * greatest : mean));
            Assert.Equal(Math.Sqrt(meanSquare), result["rms(y)"][0], 1e-4 * Math.Sqrt(meanSquare));
            Assert.Equal(Math.Sqrt(meanSquare - (mean * mean)), result["std(y)"][0], 1e-4 * Math.Sqrt(meanSquare));
        }
    }
}
