using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>The indicators' margins, and after them the probes, at one time.</summary>
internal sealed class Look(int guessCount = 0) : IStateful
{
    public double Time { get; set; }

    /// <summary>Whole vectors long. NaN stands for what was not evaluated, and fills the rest.</summary>
    public double[] Values { get; private set; } = [];

    /// <summary>The solutions of the nonlinear loops as they were left here.</summary>
    public double[] Guesses { get; private set; } = new double[guessCount];

    /// <summary>Set if the margins could not be evaluated here.</summary>
    [field: Transient]
    public Func<Diagnostic>? Failure { get; set; }

    /// <summary>If it lies just past a corner or an event, the last time before that; otherwise NaN.</summary>
    public double BreakTime { get; set; }

    /// <summary>Of the stretch that ends here.</summary>
    public Detail Detail { get; set; }

    /// <summary>Whether the walk has yet to get here.</summary>
    public bool IsAhead { get; set; }

    public void Widen(int length)
    {
        int known = Values.Length;
        if (known < length)
        {
            double[] values = Values;
            Array.Resize(ref values, known == 0 ? length : length + (length / 64 * 8));
            values.AsSpan(known).Fill(double.NaN);
            Values = values;
        }
    }

    /// <summary>For a look that several refer to, or that may be missing.</summary>
    public static Look? Transfer(StateArchive archive, Look? look) => archive.Part(look, () => new Look());

    public void Transfer(StateArchive archive)
    {
        Time = archive.Value(Time);
        BreakTime = archive.Value(BreakTime);
        Detail = archive.Value(Detail);
        IsAhead = archive.Value(IsAhead);
        Values = archive.Array(Values);
        Guesses = archive.Array(Guesses);
    }
}
