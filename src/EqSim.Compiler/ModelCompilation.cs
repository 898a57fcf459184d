using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using EqSim.Causality;
using EqSim.CodeGen;
using EqSim.Equations;
using EqSim.Language;
using EqSim.Language.Loading;

namespace EqSim.Compiler;

/// <summary>
/// What a tool or a build can have of one model: its flat model, its plan, its C# and its image. Each is made when
/// first asked for. If the structure can change, they are those of the first configuration.
/// </summary>
public sealed class ModelCompilation(TranslationUnit unit)
{
    private readonly List<(string Phase, TimeSpan Time)> times = [];

    public ModelCompilation(ModelLibrary library, string modelName, FlattenOptions options)
        : this(new TranslationUnit(library, modelName, options)) { }

    /// <summary>Of what has been made so far.</summary>
    public IReadOnlyList<(string Phase, TimeSpan Time)> Times => times;

    public PhaseResult<FlatModel> Flat => field ??= Timed("flatten", new Driver(unit, situation: null).Flatten);

    /// <summary>With the diagnostics of all phases.</summary>
    public PhaseResult<PlannedModel> Planned =>
        field ??= Flat.Value is null
            ? new PhaseResult<PlannedModel>(null, [], Flat.Diagnostics)
            : Timed("causalise", new Driver(unit, situation: null).Plan);

    /// <summary>Null if the model's structure is fixed.</summary>
    public Formulator? Formulator => Planned.OrThrow().Plan.Structure is null ? null : new Formulator(unit);

    /// <summary>
    /// The kernels and functions, as one class. If the structure can change, it gives a <see cref="KernelShelf"/> of
    /// the nearest configurations.
    /// </summary>
    public string EmitCode(string className)
    {
        PlannedModel first = Planned.OrThrow();
        return Write("emit", () =>
            first.Plan.Structure is null
                ? ModelCodeEmitter.Emit(first, className, linksMethods: true)
                : KernelShelf.Emit(Foresight.Configurations(first, unit), className, linksMethods: true)
        );
    }

    /// <summary>The plan, as <see cref="PlanReader"/> reads it.</summary>
    public byte[] WriteImage()
    {
        ModelPlan plan = Planned.OrThrow().Plan;
        return Write("image", () => PlanWriter.Write(plan));
    }

    /// <summary>
    /// What takes the place of the image if the structure can change: the given files, and those that were read.
    /// </summary>
    public byte[] WriteSources(IEnumerable<KeyValuePair<string, string>> textsByPath, LibraryPath libraryPath)
    {
        var read = unit.Library.FilesUsed.Select(file => new KeyValuePair<string, string>(file.Path, file.Text));
        var distinct = textsByPath.Concat(read).GroupBy(file => file.Key, (_, same) => same.First());
        return SourceBundle.Write(unit.ModelName, distinct, libraryPath, unit.Options.Overrides);
    }

    /// <summary>
    /// A hash of the files that were read, wherever they lie. The stored state of sweeps depends on it, so it must not
    /// change from one release to the next.
    /// </summary>
    public string DigestSources()
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (
            string text in unit
                .Library.FilesRead.Select(file => file.Text)
                .OrderBy(text => text, StringComparer.Ordinal)
        )
        {
            hash.AppendData(Encoding.UTF8.GetBytes(text + '\0'));
        }

        return Convert.ToBase64String(hash.GetHashAndReset());
    }

    private T Write<T>(string phase, Func<T> write)
        where T : class => Timed(phase, () => unit.Run(() => new PhaseReport().Run(write))).OrThrow();

    private T Timed<T>(string phase, Func<T> work)
    {
        var clock = Stopwatch.StartNew();
        T result = work();
        times.Add((phase, clock.Elapsed));
        return result;
    }
}
