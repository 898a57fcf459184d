using System.Runtime.InteropServices;
using EqSim.Execution;
using EqSim.Snapshots;

namespace EqSim.Externals;

/// <summary>What the external functions of one run remember between calls.</summary>
public sealed class ExternalMemory : IStateful
{
    /// <summary>By the name of each use of spatialDistribution.</summary>
    internal Dictionary<string, TransportProfile> Transports { get; } = [];

    /// <summary>The state of impureRandom's generator; null until it is initialised.</summary>
    internal double[]? RandomWords { get; set; }

    /// <summary>What that generator was initialised under.</summary>
    internal int RandomId { get; set; }

    /// <summary>The variables of the environment that the model has set.</summary>
    internal Dictionary<string, string> ChangedVariables { get; } = [];

    /// <summary>
    /// The lines of each file that is being read, so that reading one line by line takes linear time.
    /// </summary>
    internal Dictionary<string, string[]> OpenFiles { get; } = [];

    /// <summary>The table of curves that was made last.</summary>
    [field: Transient]
    internal CurveTable? LatestCurves { get; set; }

    /// <summary>Several tables often take their columns from one matrix, which is then parsed once.</summary>
    [field: Transient]
    internal WeakReference<ReadMatrix?> LatestMatrix { get; } = new(null);

    /// <summary>The C# methods whose assemblies have been reported.</summary>
    [field: Transient]
    internal HashSet<ManagedFunction> ReportedMethods { get; } = [];

    /// <summary>The first C# method that has constructed an external object.</summary>
    internal string? ManagedConstructor { get; set; }

    /// <summary>The C code of each function that has been called.</summary>
    internal Dictionary<NativeFunction, CCompiler.EntryPoint> EntryByFunction { get; } = [];

    /// <summary>The same by the functions' keys, which last through changes of structure.</summary>
    internal Dictionary<string, CCompiler.EntryPoint> EntryByKey { get; } = [];

#if NET
    /// <summary>The run's own copy of each library of C code.</summary>
    internal Dictionary<BuiltLibrary, SafeHandle> Libraries { get; } = [];
#endif

    public static ExternalMemory Of(FunctionContext context) =>
        (ExternalMemory)(context.Externals ??= new ExternalMemory());

    public void Transfer(StateArchive archive)
    {
        // Even without an object, C code may have static variables.
        foreach (string symbol in EntryByFunction.Keys.Select(function => function.Symbol).Distinct())
        {
            archive.Refuse($"the memory of the C function {symbol}");
        }

        if (ManagedConstructor is not null)
        {
            archive.Refuse($"the external object that {ManagedConstructor} has made");
        }

        archive.Items(Transports, profile => archive.Part(profile, () => new TransportProfile(0, [], []))!);
        RandomWords = archive.Array(RandomWords);
        RandomId = archive.Value(RandomId);
        archive.Items(ChangedVariables, value => archive.Text(value)!);
        archive.Items(OpenFiles, lines => TransferLines(archive, [.. lines ?? []]));
    }

    private static string[] TransferLines(StateArchive archive, List<string> lines)
    {
        archive.Items(lines);
        return [.. lines];
    }
}
