using EqSim.CommandLine;
using EqSim.Equations;
using EqSim.Runtime;

namespace EqSim.Hosting.Tests;

public sealed class SettingTests : IDisposable
{
    private const string Storages = """
        model M
          parameter Real L1 = 0.3, L2 = 0.7, k = 0.5, share = 1, L12 = share*k*sqrt(L1*L2), mass = 1, inertia = 2*mass, loss = 0.5;
          Real i1(start = 0), i2(start = 0), flux = L1*i1 + L12*i2, v, w;
        equation
          1 - i1 = L1*der(i1) + L12*der(i2);
          -i2 = L12*der(i1) + L2*der(i2);
          inertia*der(v) = 1 - v;
          (1 - loss)*der(w) = 1 - w;
        end M;
        """;

    private readonly Workspace files = new();

    public void Dispose() => files.Dispose();

    [Theory]
    [InlineData("k[1] = 5", "k={1,2}", 12)]
    [InlineData("k = {1, 2}", "k[1]=5", 52)]
    [InlineData("pair.a = 5; k[2] = 3", "pair=Pair(a=1)", 103)]
    public void TheCommandLineWinsOverAFileForWholesAndParts(string file, string set, double expected)
    {
        using Simulation simulation = Start("--parameters", files.Write("values.txt", file), "--set", set);
        Assert.Equal(expected, simulation["y"]);
    }

    [Theory]
    [InlineData("""title="a" + "b" """, "ab")]
    [InlineData("""title="a\" + \"b" """, "a\" + \"b")]
    [InlineData("title=a + b", "a + b")]
    public void AnExpressionOfTextsIsEvaluated(string set, string expected)
    {
        using Simulation simulation = Start("--set", set);
        Assert.Equal(expected, simulation.GetString("title"));
    }

    [Theory]
    [InlineData("a.x0=5", "b.x", 5)]
    [InlineData("b.x0=6", "a.x", 6)]
    [InlineData("b.x.start=7", "a.x", 7)]
    [InlineData("meter.x0=8", "a.x", 4)]
    [InlineData("meter.x.start=10", "a.x", 5)]
    [InlineData("guess.x0=18", "z", 10)]
    [InlineData("guess.x.start=18", "z", 10)]
    [InlineData("low=2", "z", 10)]
    public void AStartValueThatIsSetBeatsThoseOfTheModel(string set, string name, double expected)
    {
        string path = files.Write(
            "M.mo",
            """
            model M
              model Part
                parameter Real x0 = 1;
                Real x(start = x0);
              end Part;
              parameter Real low = 0;
              Part a(x0 = 2), b, meter, guess;
              Real z(start = 0, min = low);
            equation
              der(a.x) = 0;
              b.x = a.x;
              meter.x = 2*a.x;
              guess.x = 2*z;
              (z - 1)*(z - 10) = 0;
            end M;
            """
        );
        var loader = new ModelLoader(new ModelSources([path], []), Executor.Interpreted);
        using Simulation simulation = loader.Load("M", [Setting.TryParse(set)!]).CreateSimulation();
        Assert.Equal(expected, simulation[name], 1e-9);
    }

    [Theory]
    [InlineData("k=1", "flux", 0.3, 1)]
    [InlineData("k=2 share=0.5", "flux", 0.3, 1)]
    [InlineData("L2=0", "flux", 0.3, 0.3)]
    [InlineData("k=0", "flux", 0.3, 0.3)]
    [InlineData("mass=0", "v", 1, 0)]
    [InlineData("loss=1", "w", 1, 0)]
    public void ValuesThatMakeTheStorageSingularGiveOtherStates(
        string settings,
        string name,
        double final,
        double timeConstant
    )
    {
        var loader = new ModelLoader(new ModelSources([files.Write("M.mo", Storages)], []), Executor.Interpreted);
        using Simulation simulation = loader
            .Load("M", [.. settings.Split(' ').Select(setting => Setting.TryParse(setting)!)])
            .CreateSimulation();
        simulation.Run();
        Assert.Equal(final * (1 - Math.Exp(-1 / timeConstant)), simulation[name], 1e-5);
    }

    [Fact]
    public void OtherValuesNeedNoTranslationAndSingularOnesAreRefusedWithoutOne()
    {
        var loader = new ModelLoader(new ModelSources([files.Write("M.mo", Storages)], []), Executor.Interpreted);
        LoadedModel model = loader.Load("M", [new Setting("k", "0.9"), new Setting("mass", "2")]);
        Assert.Equal(2, model.Settings.Count);
        using Simulation simulation = model.CreateSimulation();
        simulation["k"] = 1;
        Assert.Equal(RuntimeCodes.NotSettable, Assert.Throws<EqSimException>(simulation.Run).Error.Code);
    }

    private Simulation Start(params string[] words)
    {
        string path = files.Write(
            "M.mo",
            """
            model M
              record Pair Real a; end Pair;
              parameter Pair pair(a = 0);
              parameter Real k[2] = {0, 0};
              parameter String title = "";
              Real y = 100*pair.a + 10*k[1] + k[2];
            end M;
            """
        );
        return new ModelLoader(new ModelSources([path], []), Executor.Interpreted)
            .Load("M", RunOptions.ReadSettings(new Arguments(words, RunOptions.All)))
            .CreateSimulation();
    }
}
