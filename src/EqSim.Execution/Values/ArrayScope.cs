using static EqSim.Execution.Values.TensorPool;

namespace EqSim.Execution.Values;

/// <summary>Says, until it is disposed, whether the arrays that this thread makes may be used again.</summary>
public readonly ref struct ArrayScope
{
    private readonly TensorPool? pool;
    private readonly PoolUse before;
    private readonly long callerStart;

    private ArrayScope(TensorPool pool, PoolUse use)
    {
        this.pool = pool;
        before = pool.State;
        callerStart = pool.CallStart;
        pool.CallStart = pool.Mark;
        pool.State = use;
    }

    /// <summary>For a call that only scalars leave. No array that is made in it may be used after it.</summary>
    public static ArrayScope Reuse() =>
        OfThread is { State: not PoolUse.Paused } pool ? new ArrayScope(pool, PoolUse.Lending) : default;

    /// <summary>
    /// For what such a call runs that is not a routine: it may keep the arrays that it makes, and call functions
    /// itself.
    /// </summary>
    public static ArrayScope Pause() =>
        OfThread is { State: PoolUse.Lending } pool ? new ArrayScope(pool, PoolUse.Paused) : default;

    public void Dispose()
    {
        if (pool is not null)
        {
            pool.State = before;
            pool.TakeBack(pool.CallStart);
            pool.CallStart = callerStart;
        }
    }
}
