using EqSim.CommandLine;
using EqSim.Compiler;
using EqSim.Equations;
using EqSim.Language;
using EqSim.Language.Loading;
using EqSim.Runtime;

namespace EqSim.Hosting;

/// <summary>Files, package folders and libraries. They are read when first needed, and only once.</summary>
/// <param name="store">The disk, if null.</param>
public sealed class ModelSources(IReadOnlyList<string> paths, LibraryPath libraryPath, FileStore? store = null)
{
    private const int MostListed = 20;

    private ModelLibrary? given;
    private ModelLibrary? library;

    /// <summary>With the libraries of these folders, and no others.</summary>
    public ModelSources(IReadOnlyList<string> paths, IReadOnlyList<string> libraryFolders, FileStore? store = null)
        : this(paths, new LibraryPath(libraryFolders), store) { }

    /// <summary>Classes that are loaded already, and whose models must be named in full.</summary>
    public ModelSources(ModelLibrary library)
        : this([], []) => given = library;

    public IReadOnlyList<string> Paths { get; } = paths;

    public LibraryPath LibraryPath { get; } = libraryPath;

    /// <summary>Those that were named, or that MODELICAPATH has.</summary>
    public IReadOnlyList<string> LibraryFolders => [.. LibraryPath.Named, .. LibraryPath.OfModelicaPath];

    /// <exception cref="EqSimException">A path is missing or malformed.</exception>
    public ModelLibrary Library =>
        library ??= given ?? DeepRecursion.Run(() => ModelLibrary.Load(Paths, LibraryPath, store));

    /// <summary>Every source file of the paths, those within package folders too.</summary>
    public IEnumerable<KeyValuePair<string, string>> Texts() =>
        Paths
            .SelectMany(path =>
                Directory.Exists(path) ? Directory.EnumerateFiles(path, "*.mo", SearchOption.AllDirectories) : [path]
            )
            .Select(file => KeyValuePair.Create(file, InputFile.Read(file).Text));

    /// <summary>
    /// Flattens a model with all its settings built in. The later phases run when they are asked for.
    /// </summary>
    /// <param name="model">As for <see cref="Choose"/>.</param>
    /// <exception cref="EqSimException">The model is wrong, or a setting does not fit it.</exception>
    public ModelCompilation Compile(string? model, IReadOnlyList<Setting> settings, IFileWatch? files = null) =>
        Flattened(Open(model, settings, files, onImpureCall: null), settings);

    /// <summary>The same as <see cref="Compile"/>, with every array spelt out.</summary>
    internal ModelCompilation CompileToScalars(string? model, IReadOnlyList<Setting> settings)
    {
        TranslationUnit unit = Open(model, settings, files: null, onImpureCall: null);
        return Flattened(
            new TranslationUnit(
                unit.Library,
                unit.ModelName,
                unit.Options with
                {
                    SmallestSet = int.MaxValue,
                    FewestModes = int.MaxValue,
                }
            ),
            settings
        );
    }

    /// <summary>The full name of the model that is meant.</summary>
    /// <param name="name">A full name; or the end of one, or null, if that fits just one model of the paths.</param>
    /// <exception cref="EqSimException">No model fits, or several do.</exception>
    public string Choose(string? name)
    {
        if (name is not null)
        {
            bool mayBeShort = !name.Contains('.') && Library.NamedClasses.All(parts => parts[0] != name);
            return
                mayBeShort
                && ModelCatalog
                    .List(Library, null, (_, _) => { })
                    .Where(model => model.Name.EndsWith("." + name, StringComparison.Ordinal))
                    .ToList()
                    is [var only]
                ? only.Name
                : name;
        }

        if (Paths.Count == 0)
        {
            throw new EqSimException(
                ToolCodes.NoSingleModel,
                "no model is named",
                hint: "name a .mo file or a package folder, or a library's class with --model"
            );
        }

        List<ModelCandidate> all = [.. ModelCatalog.List(Library).Where(model => !model.IsNested)];
        List<ModelCandidate> likely = all.FindAll(model => model.Experiment is not null) is { Count: > 0 } experiments
            ? experiments
            : all;
        return likely switch
        {
            [var only] => only.Name,
            [] => throw new EqSimException(
                ToolCodes.NoModel,
                $"{string.Join(", ", Paths)} holds no model or block that can be simulated",
                hint: "packages, functions, records and partial models cannot be simulated"
            ),
            _ => throw new EqSimException(
                new Diagnostic(
                    ToolCodes.NoSingleModel,
                    FormattableString.Invariant($"there are {likely.Count} models to choose from"),
                    Hint: "name one with --model"
                )
                {
                    Notes =
                    [
                        .. likely.Take(MostListed).Select(model => new DiagnosticNote(model.Name)),
                        .. likely.Count > MostListed ? [new DiagnosticNote("…")] : Array.Empty<DiagnosticNote>(),
                    ],
                }
            ),
        };
    }

    /// <summary>The same sources for another thread, to be read again.</summary>
    internal ModelSources Again() => new(Paths, LibraryPath, store) { given = given };

    internal TranslationUnit Open(
        string? model,
        IReadOnlyList<Setting> builtIn,
        IFileWatch? files,
        Action? onImpureCall
    ) =>
        new(
            Library,
            DeepRecursion.Run(() => Choose(model)),
            new FlattenOptions
            {
                Overrides = builtIn.ToDictionary(setting => setting.Name, setting => setting.Value),
                AllowsBuiltinExternals = true,
                Files = files,
                OnImpureCall = onImpureCall,
                OnLargeModel = TranslationHeap.BeforeFlattening,
                OnFlattened = flat => TranslationHeap.AfterFlattening(flat.Variables.Count),
            }
        );

    private static ModelCompilation Flattened(TranslationUnit unit, IReadOnlyList<Setting> settings)
    {
        var compilation = new ModelCompilation(unit);
        return compilation.Flat.Error is null
            ? compilation
            : throw SettingCheck.Blame(new EqSimException(compilation.Flat.Failure), settings);
    }
}
