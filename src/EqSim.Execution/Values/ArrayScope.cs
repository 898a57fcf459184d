using static EqSim.Execution.Values.TensorPool;

namespace EqSim.Execution.Values;

/// <summary>Says, until it is disposed, whether the arrays that this thread makes may be used again.</summary>
public readonly ref struct ArrayScope
{
    private readonly TensorPool? pool;
    private readonly PoolUse before;

    private ArrayScope(TensorPool pool, PoolUse before)
    {
        this.pool = pool;
        this.before = before;
    }

    /// <summary>
    /// For a call that only scalars enter and leave. No array that is made in it may be used after it.
    /// </summary>
    public static ArrayScope Reuse()
    {
        TensorPool pool = OfThread;
        if (pool.State != PoolUse.Idle)
        {
            return default;
        }

        pool.BeginCall();
        return new ArrayScope(pool, PoolUse.Idle);
    }

    /// <summary>
    /// For what such a call runs that is not a routine: it may keep the arrays that it makes, and call functions
    /// itself.
    /// </summary>
    public static ArrayScope Pause()
    {
        TensorPool pool = OfThread;
        if (pool.State != PoolUse.Lending)
        {
            return default;
        }

        pool.State = PoolUse.Paused;
        return new ArrayScope(pool, PoolUse.Lending);
    }

    public void Dispose() => pool?.State = before;
}
