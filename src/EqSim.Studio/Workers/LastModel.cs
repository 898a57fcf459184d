using EqSim.Hosting;
using EqSim.Runtime.CommandLine;
using EqSim.Studio.Files;

namespace EqSim.Studio.Workers;

/// <summary>Keeps a worker's latest translation, so that other values of its parameters need no new one.</summary>
internal sealed class LastModel(Workspace workspace)
{
    private (Subject Subject, LoadedModel Model, Setting[] BuiltIn)? kept;

    /// <summary>Whether the latest load needed no translation.</summary>
    public bool WasReused { get; private set; }

    public LoadedModel Load(Subject subject)
    {
        List<Setting> settings = [.. subject.Settings.Select(setting => new Setting(setting.Key, setting.Value))];
        if (subject.MayReuse && kept is var (earlier, model, builtIn) && IsSameModel(earlier, subject) && builtIn.All(settings.Contains)
            && settings.Except(builtIn).ToList() is var remaining && remaining.TrueForAll(setting => setting.FitsAtRunTime(model.Program.Plan)))
        {
            WasReused = true;
            return model with { Settings = remaining };
        }

        WasReused = false;
        LoadedModel loaded = new ModelLoader(workspace.Load(subject.Sources)).Load(subject.Model, settings);
        kept = (subject, loaded, [.. settings.Except(loaded.Settings)]);
        return loaded;
    }

    private static bool IsSameModel(Subject one, Subject other) =>
        (one.Model, one.Sources.Path) == (other.Model, other.Sources.Path) && one.Sources.Texts.ToHashSet().SetEquals(other.Sources.Texts);
}
