using System.Diagnostics;
using System.Runtime.ExceptionServices;
using System.Security.Cryptography;
using System.Text;
using EqSim.Causality;
using EqSim.Equations;
using EqSim.Language;

namespace EqSim.CodeGen;

/// <summary>
/// The phases from a class to C#, in order, as the tool and the source generator both run them. Each throws only
/// <see cref="EqSimException"/> or <see cref="OperationCanceledException"/>.
/// </summary>
public sealed class Pipeline(ModelLibrary library, string modelName, FlattenOptions options)
{
    // Expressions are walked recursively. The stack is only reserved, so its size costs nothing until it is used.
    private static readonly int StackBytes = (Environment.Is64BitProcess ? 1024 : 64) * 1024 * 1024;

    [ThreadStatic]
    private static bool hasLargeStack;

    private readonly List<(string Phase, TimeSpan Time)> times = [];
    private readonly Formulator formulator = new(library, modelName, options);
    private FlatModel? flat;
    private Translation? translation;

    /// <summary>The phases that have run so far.</summary>
    public IReadOnlyList<(string Phase, TimeSpan Time)> Times => times;

    /// <summary>Set by <see cref="Causalize"/> if the model's structure can change. The translation is then that of its first configuration.</summary>
    public Formulator? Formulator { get; private set; }

    /// <summary>Runs work with room for deep recursion, and reports any exception that is not expected as a bug.</summary>
    public static T Guarded<T>(Func<T> work)
    {
        T result = default!;
        ExceptionDispatchInfo? failure = null;
        void Run()
        {
            hasLargeStack = true;
            try
            {
                result = work();
            }
            catch (Exception thrown)
            {
                failure = ExceptionDispatchInfo.Capture(thrown is EqSimException or OperationCanceledException or MustUnrollException ? thrown : new EqSimException(Bug.Of(thrown)));
            }
        }

        if (hasLargeStack)
        {
            Run();
        }
        else
        {
            var thread = new Thread(Run, StackBytes) { IsBackground = true };
            thread.Start();
            thread.Join();
        }

        failure?.Throw();
        return result;
    }

    public FlatModel Flatten() => flat ??= Timed("flatten", formulator.FlattenFirst);

    public Translation Causalize()
    {
        FlatModel model = Flatten();
        return translation ??= Timed("causalise", () =>
        {
            try
            {
                if (model.Structure is null)
                {
                    return Causalizer.Translate(model, options.Cancellation);
                }
            }
            catch (BranchesDifferException)
            {
                // The formulator meets it again, and takes that if-equation as dynamic.
            }

            return (Formulator = formulator).FormulateFirst();
        });
    }

    /// <summary>The kernels and functions, as one class. If the structure can change, it gives a <see cref="KernelShelf"/> of the nearest configurations.</summary>
    public string EmitCode(string className)
    {
        Translation translated = Causalize();
        return Timed("emit", () => Formulator is null
            ? ModelCodeEmitter.Emit(translated, className, linksMethods: true)
            : KernelShelf.Emit(Foresight.Configurations(translated, () => new Formulator(library, modelName, options)), className, linksMethods: true));
    }

    /// <summary>The plan, as <see cref="PlanReader"/> reads it.</summary>
    public byte[] WriteImage()
    {
        ModelPlan plan = Causalize().Plan;
        return Timed("image", () => PlanWriter.Write(plan));
    }

    /// <summary>What takes the place of the image if the structure can change: the given files, and those that were read.</summary>
    public byte[] WriteSources(IEnumerable<KeyValuePair<string, string>> textsByPath, IEnumerable<string> libraryFolders) => SourceBundle.Write(
        modelName,
        textsByPath.Concat(library.FilesRead.Select(file => new KeyValuePair<string, string>(file.Path, file.Text))).GroupBy(file => file.Key, (_, same) => same.First()),
        libraryFolders, options.Overrides);

    /// <summary>A hash of the files that were read, wherever they lie. The stored state of sweeps depends on it, so it must not change from one release to the next.</summary>
    public string DigestSources()
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (string text in library.FilesRead.Select(file => file.Text).OrderBy(text => text, StringComparer.Ordinal))
        {
            hash.AppendData(Encoding.UTF8.GetBytes(text + '\0'));
        }

        return Convert.ToBase64String(hash.GetHashAndReset());
    }

    private T Timed<T>(string phase, Func<T> work)
    {
        var clock = Stopwatch.StartNew();
        try
        {
            T result = Guarded(work);
            times.Add((phase, clock.Elapsed));
            return result;
        }
        catch (EqSimException failure) when (failure.Error.Code == LimitCodes.RunOutOfMemory)
        {
            throw new EqSimException(LimitCodes.TranslationOutOfMemory, $"Translating '{modelName}' needs more memory than there is.",
                ModelCatalog.SpanOf(library, modelName), "Check its sizes. A model takes about 2 KB for each variable.");
        }
    }
}
