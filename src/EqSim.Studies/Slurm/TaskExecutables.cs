using EqSim.Runtime;

namespace EqSim.Studies.Slurm;

/// <summary>How a sweep gets the programs that its tasks run on the cluster's nodes.</summary>
/// <param name="Release">Tells the executables of this tool from those that another has left in the state.</param>
/// <param name="Build">Makes a variant's executable at a path.</param>
/// <param name="SettingsOf">Gives the settings that all runs of a variant need.</param>
internal sealed record TaskExecutables(
    string Release,
    Action<int, string> Build,
    Func<int, IReadOnlyList<Setting>> SettingsOf
);
