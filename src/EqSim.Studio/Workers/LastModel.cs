using EqSim.Equations;
using EqSim.Hosting;
using EqSim.Runtime;
using EqSim.Studio.Files;

namespace EqSim.Studio.Workers;

/// <summary>Keeps a worker's latest translation, so that other values of its parameters need no new one.</summary>
internal sealed class LastModel(Workspace workspace, WorkerFiles files)
{
    private Translation? kept;

    /// <summary>Whether the latest load needed no translation.</summary>
    public bool WasReused { get; private set; }

    public LoadedModel Load(Subject subject)
    {
        List<Setting> settings = [.. subject.Settings.Select(setting => new Setting(setting.Key, setting.Value))];
        List<Setting> remaining = [.. settings.Except(kept?.BuiltIn ?? [])];
        WasReused =
            subject.MayReuse
            && kept is not null
            && IsOf(kept, subject)
            && kept.BuiltIn.All(settings.Contains)
            && Setting.Unfit(remaining, kept.Model.Program.Plan).Count == 0;
        if (WasReused)
        {
            return kept!.Model with { Settings = remaining };
        }

        ModelSources sources = workspace.Load(subject.Sources);
        LoadedModel loaded = null!;
        Func<bool> isDataSame = files.WatchData(() =>
            loaded = new ModelLoader(sources) { Files = files }.Load(subject.Model, settings)
        );
        kept = new Translation(
            subject,
            loaded,
            [.. settings.Except(loaded.Settings)],
            sources.Library.FilesRead,
            isDataSame
        );
        return loaded;
    }

    private bool IsOf(Translation translation, Subject subject)
    {
        EditorStore store = workspace.StoreOf(subject.Sources);
        return (translation.Subject.Model, translation.Subject.Sources.Path) == (subject.Model, subject.Sources.Path)
            && translation.Subject.Sources.Texts.ToHashSet().SetEquals(subject.Sources.Texts)
            && translation.Read.All(file => store.IsFile(file.Path) && store.ReadText(file.Path) == file.Text)
            && translation.IsDataSame();
    }

    private sealed record Translation(
        Subject Subject,
        LoadedModel Model,
        Setting[] BuiltIn,
        IReadOnlyList<SourceFile> Read,
        Func<bool> IsDataSame
    );
}
