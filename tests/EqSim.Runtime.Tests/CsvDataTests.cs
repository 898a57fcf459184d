using System.Text;
using EqSim.Equations;
using EqSim.Execution;

namespace EqSim.Runtime.Tests;

public sealed class CsvDataTests : IDisposable
{
    private readonly string path = Path.GetTempFileName().Replace('\\', '/');

    public void Dispose() => File.Delete(path);

    [Theory]
    [InlineData("time,v\n0,0.5\n1,1234.5")]
    [InlineData("time;v\r\n0;0,5\r\n1;1234,5\r\n")]
    [InlineData("time\tv\r0\t0,5\r1\t1.234,5\r")]
    [InlineData("sep=;\n\"Run 3, \"hot\n\nnote;v;time;\n;;;\n\"a;\n\"\"b\"\"\";5E-1;0;\n\n; 1 234.5 ;1;\n")]
    [InlineData("\"time\",\"v\"\n\"0\",\"0,5\"\n\"1\",\"1234,5\"\n")]
    [InlineData("time,v\n0,.5,\n1,\"1,234.5\",\n")]
    public void EveryDialectGivesTheSameSignal(string text) =>
        Models.Simulate(Signal(text)).Follows("s.y[1]", time => 0.5 + (1234 * time));

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("latin1")]
    public void NamesSurviveTheEncoding(string encoding)
    {
        File.WriteAllText(path, "time;T in °C\n0;20,5\n", Encoding.GetEncoding(encoding));
        Assert.Equal(
            20.5,
            Models.Final($"EqSim.Data.CsvSignal s(file = \"{path}\", columns = {{\"T in °C\"}});", "s.y[1]")
        );
    }

    [Theory]
    [InlineData("time;v\n0;1\n1;1,234", 3, "may mean 1234 or 1.234")]
    [InlineData("time\tv\n0\t1.234", 2, "may mean 1.234 or 1234")]
    [InlineData("time;v\n0;0,5\n1;1.234", 3, "may mean")]
    [InlineData("time;v\n0;0,5\n1;1.5", 3, "decimal mark ','")]
    [InlineData("time,v\n0,1\n\n1,2,5", 4, "3 cell(s)")]
    [InlineData("time,v\n0,1\n1", 3, "1 cell(s)")]
    [InlineData("time,v,note\n0,1,\"\n1,2,\"", 2, "further rows")]
    [InlineData("time,v\n0,", 2, "is empty")]
    [InlineData("time,v\n0,NaN", 2, "not a number")]
    [InlineData("time,v\n1,0\n0,0", 3, "must not decrease")]
    [InlineData("Title\ntime;V\n0;0", 2, "no column named 'v'")]
    [InlineData("time,v,v\n0,0,0", 1, "Two columns")]
    [InlineData("time,v\n", 1, "No rows")]
    [InlineData("", 1, "empty")]
    public void WhatIsUnclearIsRefusedWithItsLine(string text, int line, string cause)
    {
        Diagnostic error = Models.Error(Signal(text));
        Assert.Equal((FunctionCodes.BadDataFile, path, line), (error.Code, error.Location?.Path, error.Location?.Line));
        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(",", 1.234)]
    [InlineData(".", 1234)]
    public void TheDecimalMarkCanBeGiven(string mark, double expected) =>
        Assert.Equal(expected, Models.Final(Signal("time;v\n0;1,234", $", decimalMark = \"{mark}\""), "s.y[1]"));

    [Theory]
    [InlineData("linear", new[] { 0.5 }, 0.25 + 0.5 + 1.5 + 1.75)]
    [InlineData("hold", new[] { 0.5, 0.75 }, 0.5 + 1.25 + 1.75)]
    public void JumpsAreEventsAndTheEndsAreHeld(string interpolation, double[] jumps, double area)
    {
        string body =
            Signal(
                "time,v\n0.25,1\n0.5,3\n0.5,5\n0.75,7",
                $", interpolation = EqSim.Data.Interpolation.{interpolation}"
            ) + "Real area(start = 0, fixed = true); equation der(area) = s.y[1];";
        SimulationResult result = Models
            .Translate(body)
            .Compiled()
            .Run(new SimulationOptions { StopTime = 1, Tolerance = 1e-9 });
        Assert.Equal(jumps, result.Jumps("s.y[1]"));
        Assert.Equal(area, result["area"][^1], 1e-6);
    }

    [Fact]
    public void ALookupCanBeDifferentiated()
    {
        File.WriteAllText(path, "y,x\n1,-1\n11,4");
        SimulationResult result = Models.Simulate(
            $"EqSim.Data.CsvLookup table(file = \"{path}\", inputColumn = \"x\", outputColumn = \"y\", u = time^2); Real rate = der(table.y);"
        );
        result.Follows("table.y", time => 3 + (2 * time * time));
        result.Follows("rate", time => 4 * time);
    }

    private string Signal(string text, string more = "")
    {
        File.WriteAllText(path, text);
        return $"EqSim.Data.CsvSignal s(file = \"{path}\", columns = {{\"v\"}}{more});";
    }
}
