using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <param name="ByRounding">What no closer look would resolve.</param>
/// <param name="ByStates">What the errors that are allowed in the states make of it.</param>
internal readonly record struct Uncertainty(double ByRounding, double ByStates);

/// <summary>How far each signal can be trusted. It is measured when it is asked for.</summary>
internal sealed class Uncertainties(Signals signals, Integration integration) : IStateful
{
    /// <summary>
    /// From the effect of a slight move to that of a whole tolerance. Rounding noise, which does not grow so, then gets
    /// ample room.
    /// </summary>
    private const double Magnification = 1 / Integration.SlightMove;
    private const double Allowance = 4;

    // A measurement serves for so many walks or questions, and is then weighed against the next until it is too old for
    // that too.
    private const int WalksServed = 16;
    private const int QuestionsServed = 256;
    private const int WalksRemembered = 64;

    [Transient]
    private readonly Look calm = new();

    [Transient]
    private readonly Look above = new();

    [Transient]
    private readonly Look below = new();
    private Uncertainty[] sizes = [];
    private int walks = WalksRemembered;
    private int questions;
    private uint draws;

    /// <summary>
    /// Of the changes that two opposite shifts make. What is smooth cancels in their sum, and only one of them can have
    /// crossed a jump.
    /// </summary>
    public static double Roughness(double up, double down) =>
        double.IsFinite(up + down) ? Math.Min(Lesser(up, down), Math.Abs(up + down)) : 0;

    public void BeginWalk() => walks = Math.Min(walks + 1, WalksRemembered);

    public void Forget() => walks = WalksRemembered;

    public Uncertainty Of(int signal, double time)
    {
        if (walks >= WalksServed || ++questions > QuestionsServed + signals.Length)
        {
            Measure(time);
        }

        return signal < sizes.Length ? sizes[signal] : default;
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref walks);
        archive.Value(ref questions);
        archive.Value(ref draws);
        sizes = archive.Array(sizes);
    }

    private static double Lesser(double up, double down) =>
        double.IsFinite(up + down) ? Math.Min(Math.Abs(up), Math.Abs(down)) : 0;

    private void Measure(double time)
    {
        draws++;
        Read(calm, time, 0);
        Read(above, time, 1);
        Read(below, time, -1);
        calm.Widen(signals.Length);
        above.Widen(signals.Length);
        Array.Resize(ref sizes, sizes.Length < signals.Length ? signals.Length + (signals.Length / 8) : sizes.Length);
        sizes.AsSpan(signals.Length).Clear();
        double kept = walks < WalksRemembered ? 0.5 : 0;
        for (int signal = 0; signal < signals.Length; signal++)
        {
            double up = above.Values[signal] - calm.Values[signal];
            double down = below.Values[signal] - calm.Values[signal];
            sizes[signal] = new Uncertainty(
                Math.Max(kept * sizes[signal].ByRounding, Allowance * Magnification * Roughness(up, down)),
                Math.Max(kept * sizes[signal].ByStates, Allowance * Magnification * Lesser(up, down))
            );
        }

        walks = 0;
        questions = 0;
    }

    private void Read(Look look, double time, int direction)
    {
        integration.MoveNear(time, direction, draws);
        signals.Read(look);
    }
}
