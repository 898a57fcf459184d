namespace EqSim.Tests;

/// <summary>
/// A test that needs a linker or a NuGet feed. It runs where EQSIM_TOOLCHAIN_TESTS is set, as it is by .ci/run.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class ToolchainFactAttribute : FactAttribute
{
    public ToolchainFactAttribute()
    {
        if (!AreRun)
        {
            Skip = "Needs a linker and a NuGet feed; set EQSIM_TOOLCHAIN_TESTS=1.";
        }
    }

    public static bool AreRun => !string.IsNullOrEmpty(Environment.GetEnvironmentVariable("EQSIM_TOOLCHAIN_TESTS"));
}
