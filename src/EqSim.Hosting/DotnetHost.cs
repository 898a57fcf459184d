using System.Runtime.InteropServices;

namespace EqSim.Hosting;

/// <summary>
/// The program <c>dotnet</c> of the runtime that this process uses, which an installed tool's own launcher is not.
/// </summary>
internal static class DotnetHost
{
    /// <summary>It lies three folders above the runtime; failing that, it is looked for on the path.</summary>
    public static string Find()
    {
        string host = Path.GetFullPath(
            Path.Combine(
                RuntimeEnvironment.GetRuntimeDirectory(),
                "../../..",
                OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet"
            )
        );
        return File.Exists(host) ? host : "dotnet";
    }
}
