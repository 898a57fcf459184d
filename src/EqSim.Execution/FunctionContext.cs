using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Snapshots;
using EqSim.Symbolic;

namespace EqSim.Execution;

/// <summary>What the functions of one run share. Not thread-safe.</summary>
public sealed class FunctionContext(StringPool strings) : IStateful
{
    /// <summary>Each configuration of a run brings its own.</summary>
    public StringPool Strings { get; set; } = strings;

    /// <summary>Receives each line that a model prints.</summary>
    public Action<string> Print { get; set; } = _ => { };

    /// <summary>Receives the first warning from each place.</summary>
    public Action<Diagnostic> Warn { get; set; } = _ => { };

    /// <summary>Null if nobody asks which files the functions touch.</summary>
    public IFileWatch? Files { get; init; }

    /// <summary>Of the random streams; null while a model is translated.</summary>
    public long? Seed { get; init; }

    /// <summary>Stops a function's loops, with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; set; }

    /// <summary>
    /// How many steps of functions have been interpreted, for the counts that decide when to compile.
    /// </summary>
    [field: Transient]
    public long Work { get; set; }

    /// <summary>Whether the interpreter may compile the functions in which it spends its time.</summary>
    public bool MayCompile { get; set; }

    /// <summary>How long it must have spent in one by then. This many take about as long as compiling it.</summary>
    public long StepsBeforeCompiling { get; init; } = 400_000;

    public CompileClock Compiling { get; } = new();

    /// <summary>Calls and rounds of loops, roughly; zero in a run.</summary>
    public long RoundsAtTranslation => Allowance?.TotalRounds ?? 0;

    /// <summary>Where probed functions note their probes.</summary>
    public Values.ProbeTrace Probes
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => field ??= new();
        set;
    }

    public ObjectStore Objects { get; } = new();

    /// <summary>Of the calls under way, as <see cref="Values.CallDepth"/> counts them.</summary>
    public int Depth { get; internal set; }

    /// <summary>The kept arrays on their way into the call that is about to be made.</summary>
    [field: Transient]
    internal List<(int Position, Values.Tensor Array)> Handed { get; } = [];

    public HashSet<string> WarnedPlaces { get; } = [];

    /// <summary>Null in a run.</summary>
    public Allowance? Allowance => Seed is null ? field ??= new Allowance() : null;

    /// <summary>Where the interpreter of functions keeps itself. Generated code needs none.</summary>
    [field: Transient]
    public object? Interpreter { get; set; }

    /// <summary>Where the external functions keep what they remember between calls.</summary>
    public IStateful? Externals { get; set; }

    /// <summary>
    /// The array that the caller has handed over in place of the arguments from this position on, if any.
    /// </summary>
    public Values.Tensor? TakeArray(int position)
    {
        for (int index = 0; index < Handed.Count; index++)
        {
            var (start, array) = Handed[index];
            if (start == position)
            {
                Handed.RemoveAt(index);
                return array;
            }
        }

        return null;
    }

    /// <summary>
    /// The strings, the probes and <see cref="Externals"/> are transferred by those who set them. The last refuses the
    /// objects that can change.
    /// </summary>
    public void Transfer(StateArchive archive)
    {
        archive.Items(WarnedPlaces);
        Objects.Transfer(archive);
    }
}
