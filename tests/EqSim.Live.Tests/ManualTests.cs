using System.Text.RegularExpressions;
using EqSim.CodeGen;
using EqSim.Language;

namespace EqSim.Live.Tests;

public class ManualTests
{
    [Theory]
    [InlineData("Coupling")]
    [InlineData("Alarm")]
    [InlineData("Rain")]
    public void AnExampleOfTheManualPassesItsOwnAssertion(string name)
    {
        string page = new StreamReader(typeof(ManualTests).Assembly.GetManifestResourceStream("structure.md")!).ReadToEnd();
        string text = Regex.Match(page, $"^model {name}.*?^end {name};", RegexOptions.Multiline | RegexOptions.Singleline).Value;
        using var simulation = new Simulation(Configurations.ProgramOf(new Formulator(ModelLibrary.FromText(text), name, new FlattenOptions())));
        simulation.Run();
        Assert.True(simulation.Statistics.Configurations > 1);
    }
}
