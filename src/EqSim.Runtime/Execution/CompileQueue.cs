using System.Runtime.ExceptionServices;

namespace EqSim.Runtime;

/// <summary>A kernel that may be compiled, once and by any thread.</summary>
/// <param name="cost">The work that the interpreter does in the time that this takes.</param>
internal sealed class HotKernel(long cost, Action compile)
{
    private readonly Lock gate = new();
    private ExceptionDispatchInfo? failure;
    private volatile bool isTaken;
    private volatile bool isDone;

    /// <summary>Interpreted so far.</summary>
    public long Work { get; set; }

    public double Heat => (double)Work / cost;

    public bool IsQueued { get; set; }

    /// <summary>Whether a thread has begun to compile it.</summary>
    public bool IsTaken => isTaken;

    public bool IsDone => isDone;

    /// <summary>Waits if another thread is at it, and throws what that has met.</summary>
    public void Compile()
    {
        TryCompile();
        failure?.Throw();
    }

    /// <summary>A failure is kept for the run that comes to need the kernel.</summary>
    public void TryCompile()
    {
        lock (gate)
        {
            if (isTaken)
            {
                return;
            }

            isTaken = true;
            try
            {
                compile();
                isDone = true;
            }
            catch (Exception thrown)
            {
                failure = ExceptionDispatchInfo.Capture(thrown);
            }
        }
    }
}

/// <summary>Compiles kernels on a thread of its own, the hottest first. The thread ends when none is left.</summary>
internal sealed class CompileQueue
{
    private readonly Lock gate = new();
    private readonly List<HotKernel> waiting = [];
    private bool isWorking;

    public void Add(HotKernel kernel)
    {
        if (kernel.IsQueued)
        {
            return;
        }

        lock (gate)
        {
            kernel.IsQueued = true;
            waiting.Add(kernel);
            if (!isWorking)
            {
                isWorking = true;
                new Thread(Work) { IsBackground = true, Name = "EqSim compiler" }.Start();
            }
        }
    }

    private void Work()
    {
        while (TakeHottest() is { } kernel)
        {
            kernel.TryCompile();
        }
    }

    private HotKernel? TakeHottest()
    {
        lock (gate)
        {
            HotKernel? hottest = null;
            foreach (HotKernel kernel in waiting)
            {
                hottest = !kernel.IsTaken && (hottest is null || kernel.Heat > hottest.Heat) ? kernel : hottest;
            }

            waiting.RemoveAll(kernel => kernel.IsTaken || kernel == hottest);
            isWorking = hottest is not null;
            return hottest;
        }
    }
}
