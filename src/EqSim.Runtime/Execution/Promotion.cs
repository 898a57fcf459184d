namespace EqSim.Runtime;

/// <summary>Decides when a run leaves the interpreter for generated code. It goes by counted work, never by a clock.</summary>
/// <param name="stopTime">NaN if the configuration may not last, so that nothing can be foreseen.</param>
internal sealed class Promotion(ModelProgram program, double stopTime)
{
    // Enough to tell a run's pace, and a few milliseconds in the interpreter.
    private const long WorkOfSample = 500_000;

    private double startTime = double.NaN;
    private long workAtStart;

    /// <summary>Has the next run compile, if that pays for so many more like the one that has just ended.</summary>
    /// <param name="work">Interpreted by that run.</param>
    public void Foresee(long work, long runs)
    {
        if ((double)work * runs >= program.WorkBeforeCompiling && !program.IsWorthCompiling)
        {
            program.IsWorthCompiling = true;
        }
    }

    /// <param name="work">Interpreted by this machine so far.</param>
    public bool IsDue(long work, double time)
    {
        if (program.IsWorthCompiling || program.Work + work >= program.WorkBeforeCompiling)
        {
            return true;
        }

        if (!(time > startTime))
        {
            (startTime, workAtStart) = (time, work);
            return false;
        }

        long sample = work - workAtStart;
        return sample >= WorkOfSample && double.IsFinite(program.WorkAheadWorthCompiling) && sample * (stopTime - time) >= program.WorkAheadWorthCompiling * (time - startTime);
    }
}
