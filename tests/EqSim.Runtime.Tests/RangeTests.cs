using EqSim.Causality;
using EqSim.Runtime.Output;

namespace EqSim.Runtime.Tests;

public class RangeTests
{
    [Theory]
    [InlineData("parameter Real m(min = 0) = -1e-9;", "m is -1e-09, below its min of 0")]
    [InlineData("Real x(max = 0.3) = time;", "x is 0.5 at time 0.5, above its max of 0.3")]
    [InlineData(
        "parameter Real top = 0.3; Real y = time, x(min = -2 * top) = -y;",
        "x is -0.75 at time 0.75, below its min of -0.6"
    )]
    [InlineData(
        "Integer n(max = 1) = if time >= 0.1 and time < 0.2 then 2 else 0;",
        "n is 2 at time 0.1, above its max of 1"
    )]
    [InlineData("Real x(min = 0) = -1e-7 * time, y(min = 0, max = 1) = time;", null)]
    public void LeavingARangeIsReportedOnce(string body, string? message)
    {
        PlannedModel translation = Models.Translate(body);
        foreach (ModelProgram program in new[] { translation.Interpreted(), translation.Compiled() })
        {
            List<string> warnings = [];
            program.Run(
                new SimulationOptions
                {
                    StopTime = 1,
                    Interval = 0.25,
                    Warn = warning => warnings.Add(warning.Message),
                }
            );
            Assert.Equal(message is null ? [] : [message], warnings);
        }
    }

    [Theory]
    [InlineData("K", "degC", "degC", 26.85)]
    [InlineData("Pa", "bar", "bar", 0.003)]
    [InlineData("rad/s", "rev/min", "rev/min", 9000 / Math.PI)]
    [InlineData("m", "kg", "m", 300)]
    [InlineData("m", "furlong", "m", 300)]
    public void APlotUsesADisplayUnitThatFits(string unit, string displayUnit, string shown, double value)
    {
        PlannedModel translation = Models.Translate(
            $"Real x(unit = \"{unit}\", displayUnit = \"{displayUnit}\") = 300 * time;"
        );
        var recorder = new ChartRecorder(translation.Plan, showsAll: true);
        using var simulation = new Simulation(
            translation.Interpreted(),
            new SimulationOptions { StopTime = 1 },
            recorder
        );
        simulation.Run();
        Panel panel = Assert.Single(recorder.ToChart(warning => Assert.Fail(warning.Message)).Panels);
        Assert.Equal(shown, panel.Unit);
        Assert.Equal(value, panel.Curves[0].Values[^1], 1e-9);
    }
}
