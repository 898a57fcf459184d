using System.Diagnostics;

namespace EqSim.Hosting.Tests;

/// <summary>
/// The Modelica Standard Library 4.1.0 with its small reference results, which is not part of the project.
/// </summary>
internal static class StandardLibrary
{
    private static readonly string Archive = Path.GetFullPath(
        Environment.GetEnvironmentVariable("EQSIM_MSL_ARCHIVE")
            ?? Path.Combine(Workspace.Repository, "..", "shared", "msl.tar.xz")
    );

    private static readonly Lazy<string> Unpacked = new(Unpack);

    /// <summary>Null if the library is at hand.</summary>
    public static string WhyMissing =>
        File.Exists(Archive) ? null : $"There is no {Archive}; EQSIM_MSL_ARCHIVE may name it.";

    public static string Folder => Path.Combine(Unpacked.Value, "msl");

    public static string References => Path.Combine(Unpacked.Value, "references");

    private static string Unpack()
    {
        string folder = Path.Combine(Workspace.Repository, "artifacts", "standard-library");
        if (!Directory.Exists(folder))
        {
            // Under another name at first, so that an interrupted run leaves no half of it.
            string partial = Directory.CreateDirectory(folder + ".partial").FullName;
            using Process tar = Process.Start("tar", ["-xf", Archive, "-C", partial]);
            tar.WaitForExit();
            Assert.Equal(0, tar.ExitCode);
            Directory.Move(partial, folder);
        }

        return folder;
    }
}

[AttributeUsage(AttributeTargets.Method)]
internal sealed class StandardLibraryTheoryAttribute : TheoryAttribute
{
    public StandardLibraryTheoryAttribute() => Skip = StandardLibrary.WhyMissing;
}
