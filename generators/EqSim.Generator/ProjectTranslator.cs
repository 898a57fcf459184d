using System.Collections.Immutable;
using EqSim.Causality;
using EqSim.Compiler;
using EqSim.Equations;
using EqSim.Language;
using EqSim.Language.Loading;
using Microsoft.CodeAnalysis;

namespace EqSim.Generator;

/// <summary>Translates every model of a project.</summary>
internal sealed class ProjectTranslator(CancellationToken cancellation)
{
    private readonly List<GeneratedClass> classes = [];
    private readonly List<BuildMessage> messages = [];
    private readonly GeneratedNames names = new();

    public static ProjectOutput Translate(
        ImmutableArray<ProjectFile> files,
        ProjectSettings settings,
        CancellationToken cancellation
    )
    {
        var translator = new ProjectTranslator(cancellation);
        try
        {
            DeepRecursion.Run(() => translator.TranslateAll(files, settings));
        }
        catch (EqSimException failure)
        {
            translator.Report(failure.Diagnostics, null);
        }

        return new ProjectOutput([.. translator.classes], [.. translator.messages.Distinct()]);
    }

    private static bool IsInside(string path, string folder)
    {
        static string Folder(string name) => name.Replace('\\', '/').TrimEnd('/') + "/";
        return Folder(path).StartsWith(Folder(folder), StringComparison.Ordinal);
    }

    private bool TranslateAll(ImmutableArray<ProjectFile> files, ProjectSettings settings)
    {
        ProjectFile? pins = files.FirstOrDefault(file => Path.GetFileName(file.Path) == PinFile.FileName);
        LibraryPath libraries = settings.LibraryPath.With(pins is null ? null : new PinFile(pins.Path, pins.Text));

        // A library that is kept within the project is not to become classes.
        string[] folders = [.. libraries.Named, .. settings.LibraryPath.Installed];
        Dictionary<string, string> texts = [];
        foreach (
            ProjectFile file in files
                .Where(file => Path.GetFileName(file.Path) != PinFile.FileName)
                .Where(file =>
                    !folders.Any(folder => IsInside(file.Path, folder) && !IsInside(settings.Folder, folder))
                )
                .OrderBy(file => file.Path, StringComparer.Ordinal)
        )
        {
            texts[file.Path] = file.Text;
        }

        ModelLibrary library = Load(texts, libraries);
        foreach (
            ModelCandidate model in ModelCatalog
                .List(library, null, (_, failure) => Report(failure.Diagnostics, null))
                .Where(model => !model.IsNested && model.ShouldPass != false)
        )
        {
            cancellation.ThrowIfCancellationRequested();
            Translate(library, model, compilation => compilation.WriteSources(texts, libraries));
        }

        return true;
    }

    // One file that does not parse must not take away the classes of all others.
    private ModelLibrary Load(Dictionary<string, string> texts, LibraryPath libraries)
    {
        while (true)
        {
            try
            {
                return ModelLibrary.FromTexts(texts, libraries);
            }
            catch (EqSimException failure) when (failure.Error.Location is { } place && texts.ContainsKey(place.Path))
            {
                Report(failure.Diagnostics, null);
                texts.Remove(place.Path);
            }
        }
    }

    private void Translate(ModelLibrary library, ModelCandidate model, Func<ModelCompilation, byte[]> sources)
    {
        // The default options let no impure or external function run.
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var compilation = new ModelCompilation(library, model.Name, new FlattenOptions { Cancellation = stop.Token });
        try
        {
            PhaseResult<PlannedModel> planned = Watchdog.Run(() => compilation.Planned, stop, model.Span);
            bool mayBeComponent = model.Experiment is null;
            if (planned.Error is not { } error)
            {
                ClassName name = names.Choose(model.Name);
                classes.Add(Watchdog.Run(() => ModelClassWriter.Write(compilation, name, sources), stop, model.Span));
                Report(
                    mayBeComponent && Components.HasPorts(compilation.Flat.OrThrow()) ? [] : planned.Diagnostics,
                    model
                );
            }
            else if (mayBeComponent && Components.NeedsSurroundings(error, compilation.Flat))
            {
                string text = $"{model.Name} gets no class, since it cannot be simulated by itself: {error.Message}";
                messages.Add(new BuildMessage(error.Id, DiagnosticSeverity.Info, text, model.Span.Locate()));
            }
            else
            {
                Report(planned.Failure, model);
            }
        }
        catch (EqSimException failure)
        {
            Report(failure.Diagnostics, model);
        }
    }

    private void Report(IEnumerable<Equations.Diagnostic> diagnostics, ModelCandidate? model) =>
        messages.AddRange(diagnostics.Select(diagnostic => BuildMessage.Of(diagnostic, model?.Span.Locate())));
}
