using System.Globalization;
using EqSim.Benchmarks;

(string Name, string Summary, Action<string[]> Run)[] benchmarks =
[
    ("changes", "[KIND...] [SIZE...]  one creation or removal against one evaluation", StructureChanges.Run),
    ("growth", "MSL [SIZE]  modes, chains, constraints and objects against a fixed structure", GrowingStructure.Run),
    ("edits", "[FEW MANY]  one edit of a live system, among few components and many", LiveEdits.Run),
    ("discs", "[SIZE...]  one step among hard discs in a box, few and many", CollidingDiscs.Run),
    ("queue", "[PYTHON]  a million customers against SimPy", DiscreteEvents.AgainstSimPy),
    ("idle", "[SIZE...]  one event among components that do nothing", DiscreteEvents.AmongIdle),
    ("quantised", "[SIZE...]  the solvers on a rod that is heated at one end", QuantisedRod.Run),
    (
        "translation",
        "MSL  arrays small and large, as sets and as scalars, and declared one by one",
        TranslationGrowth.Run
    ),
    ("start", "[MSL]  from text to result, against gcc and with the cache", StartUp.Run),
    ("again", "FILE [LIBRARY...]  the first row after an edit of the model's file, and with no edit", EditAndRun.Run),
    ("native", "[MODEL...]  solving under eqsim simulate against the native executable", ToolAgainstNative.Run),
    ("derivatives", "MSL [MODEL...]  one evaluation against the twin's function in C", Derivatives.Run),
    ("threads", "[SIZE]  Chain on two threads against one", TwoThreads.Run),
    ("scalable", "MSL SUITE [FAMILY...]  translating the ScalableTestSuite, small and large", ScalableTranslation.Run),
    ("steps", "MSL SUITE [FAMILY...]  a solver's step in the ScalableTestSuite at two sizes", ScalableSteps.Run),
    ("sweep", "[PYTHON]  10,000 runs of a small model, on one and two cores and against SciPy", ParameterSweep.Run),
];

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
if (benchmarks.FirstOrDefault(benchmark => benchmark.Name == args.FirstOrDefault()).Run is not { } run)
{
    Console.Error.WriteLine("Name one of these benchmarks:");
    foreach ((string name, string summary, _) in benchmarks)
    {
        Console.Error.WriteLine($"  {name} {summary}");
    }

    return 2;
}

run(args[1..]);
return 0;
