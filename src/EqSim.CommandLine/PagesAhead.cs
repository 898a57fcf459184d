using System.Runtime;
using System.Runtime.InteropServices;

namespace EqSim.CommandLine;

/// <summary>
/// While no garbage is collected the heap grows into pages that were never touched, which is dear on a virtual machine.
/// This has Linux provide them on another core, a little ahead. It changes no contents, and a refusal does no harm.
/// </summary>
public static unsafe partial class PagesAhead
{
    private const int LargePage = 2 << 20;
    private const int LongestLead = 16 * LargePage;
    private const int AdvisePopulating = 23;
    private const int MillisecondsBetweenLooks = 5;
    private const int MostIdleLooks = 40;

    // More than the 8 KiB that a thread takes from the heap at a time.
    private const int ProbeBytes = 9000;

    /// <summary>It ends with the pause of the collector, or once the heap has stopped growing.</summary>
    public static void Start()
    {
        if (OperatingSystem.IsLinux() && Environment.Is64BitProcess && Environment.ProcessorCount > 1 && IsPaused)
        {
            new Thread(Follow) { IsBackground = true }.Start();
        }
    }

    private static bool IsPaused => GCSettings.LatencyMode == GCLatencyMode.NoGCRegion;

    private static void Follow()
    {
        try
        {
            long first = Frontier();
            long ready = first;
            for (int idleLooks = 0; idleLooks < MostIdleLooks && IsPaused; idleLooks++)
            {
                long frontier = Frontier();
                long lead = Math.Clamp((frontier - first) / 4, 2 * LargePage, LongestLead);
                for (ready = Math.Max(ready, frontier); ready < frontier + lead; ready += LargePage)
                {
                    _ = Advise((nint)ready, LargePage, AdvisePopulating);
                    idleLooks = 0;
                }

                Thread.Sleep(MillisecondsBetweenLooks);
            }
        }
        catch (Exception failure) when (failure is DllNotFoundException or EntryPointNotFoundException)
        {
            // A system without this C library touches its pages as it goes.
        }
    }

    private static long Frontier()
    {
        fixed (byte* newest = new byte[ProbeBytes])
        {
            return (long)newest & -LargePage;
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nuint length, int advice);
}
