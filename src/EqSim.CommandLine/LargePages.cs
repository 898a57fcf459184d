using System.Globalization;
using System.Runtime.InteropServices;
using EqSim.Equations;

namespace EqSim.CommandLine;

/// <summary>
/// Asks Linux to back the managed heap with pages of 2 MiB, which spares a large model's translation most of its page
/// faults. The collector opens its reserved addresses 64 KiB at a time, which no large page fits into, so they are
/// opened ahead of it. That takes no memory until they are used, and if any of it fails, the heap works as before.
/// </summary>
public static unsafe partial class LargePages
{
    // Nearly 4 GiB, in whole large pages.
    private const uint Stretch = 0xFFE0_0000;
    private const int ReadAndWrite = 3;
    private const int AdviseLargePages = 14;
    private const int AdviseCoreDump = 17;
    private const int LimitOfData = 2;

    /// <summary>For a process of our own, at its start; a library has no say in its host's heap.</summary>
    public static void Request()
    {
        try
        {
            if (
                OperatingSystem.IsLinux()
                && Environment.Is64BitProcess
                && AreAddressesFree()
                && ReserveOfHeap() is { } start
                && Protect(start, Stretch, ReadAndWrite) == 0
            )
            {
                // The collector gives the second advice for what it opens, and pages must be advised alike to be
                // joined.
                _ = Advise(start, Stretch, AdviseLargePages);
                _ = Advise(start, Stretch, AdviseCoreDump);
            }
        }
        catch (Exception failure)
            when (Bug.IsOfFile(failure) || failure is DllNotFoundException or EntryPointNotFoundException)
        {
            // A system without /proc or this C library keeps its small pages.
        }
    }

    // Under strict accounting or a limit on data, opened addresses count as used.
    private static bool AreAddressesFree()
    {
        ulong* limits = stackalloc ulong[2];
        return GetLimit(LimitOfData, limits) == 0
            && limits[0] == ulong.MaxValue
            && File.ReadAllBytes("/proc/sys/vm/overcommit_memory") is not [(byte)'2', ..];
    }

    // The first long stretch of closed addresses above an object, with no gap and no file between the two.
    private static nint? ReserveOfHeap()
    {
        fixed (byte* onHeap = new byte[1])
        {
            long reached = (long)onHeap;
            foreach (string[] fields in File.ReadLines("/proc/self/maps").Select(line => line.Split([' ', '-'], 3)))
            {
                long start = long.Parse(fields[0], NumberStyles.HexNumber, CultureInfo.InvariantCulture);
                long end = long.Parse(fields[1], NumberStyles.HexNumber, CultureInfo.InvariantCulture);
                if (end <= reached)
                {
                    continue;
                }

                if (start > reached || !fields[2].TrimEnd().EndsWith(" 00:00 0", StringComparison.Ordinal))
                {
                    break;
                }

                if (end - start > Stretch && fields[2].StartsWith("---p", StringComparison.Ordinal))
                {
                    return (nint)start;
                }

                reached = end;
            }
        }

        return null;
    }

    [LibraryImport("libc", EntryPoint = "mprotect")]
    private static partial int Protect(nint start, nuint length, int access);

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nuint length, int advice);

    [LibraryImport("libc", EntryPoint = "getrlimit")]
    private static partial int GetLimit(int resource, ulong* limits);
}
