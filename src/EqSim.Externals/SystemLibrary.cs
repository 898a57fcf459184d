using System.Diagnostics;

namespace EqSim.Externals;

/// <summary>
/// The ModelicaInternal functions for the clock, the process and its environment. A model's changes to the environment
/// stay within its run.
/// </summary>
public static class SystemLibrary
{
    public static double GetVariable(ExternalArguments call)
    {
        string? value = call.Memory.ChangedVariables.TryGetValue(call.Text(0), out string? changed)
            ? changed
            : Environment.GetEnvironmentVariable(call.Text(0));
        call.Set(2, call.Handle((call.Boolean(1) ? value?.Replace(Path.DirectorySeparatorChar, '/') : value) ?? ""));
        return call.Set(3, value is null ? 0 : 1);
    }

    public static double SetVariable(ExternalArguments call)
    {
        call.Memory.ChangedVariables[call.Text(0)] = call.Boolean(2)
            ? call.Text(1).Replace('/', Path.DirectorySeparatorChar)
            : call.Text(1);
        return 0;
    }

    public static double Time(ExternalArguments call)
    {
        DateTime now = DateTime.Now;
        int[] parts = [now.Millisecond, now.Second, now.Minute, now.Hour, now.Day, now.Month, now.Year];
        for (int position = 0; position < parts.Length; position++)
        {
            call.Set(position, parts[position]);
        }

        return 0;
    }

    public static double ProcessId(ExternalArguments call)
    {
        using var process = Process.GetCurrentProcess();
        return process.Id;
    }

    /// <summary>Stops the run, and not the program that hosts it.</summary>
    public static double Exit(ExternalArguments call) =>
        throw call.Error($"The model called exit({call.Integer(0)}).", "To end a run without an error, use terminate.");

    /// <summary>ModelicaError of section 12.9.6, which some libraries call directly.</summary>
    public static double Error(ExternalArguments call) => throw call.Error($"{call.Text(0)}");
}
