using EqSim.Equations;

namespace EqSim.Language.Structure;

/// <summary>
/// Tells which structural conditions are modes and which are switches, and asks for the decisions that change this.
/// </summary>
internal sealed class ModePolicy(FlattenOptions options, Decisions decisions, PhaseReport report)
{
    private readonly List<KeepSwitch> kept = decisions.InForce<KeepSwitch>();
    private readonly HashSet<string> met = [];
    private bool isMerging = decisions.InForce<MergeModes>().Count > 0;

    public bool MayMerge(SourceSpan condition) =>
        options is { UnrollsAll: false, FewestModes: < int.MaxValue }
        && !kept.Exists(decision => decision.IsOf(condition));

    /// <summary>Counts a condition that may be a mode, and tells whether it is one in this attempt.</summary>
    /// <param name="paysAtOnce">Whether a single switch would cost too much.</param>
    public bool Merges(string name, bool paysAtOnce)
    {
        if (isMerging || !met.Add(name) || (!paysAtOnce && met.Count < options.FewestModes))
        {
            return isMerging;
        }

        isMerging = met.Count == 1;
        if (isMerging)
        {
            report.Note(new MergeModes());
        }
        else
        {
            report.StopFor(new MergeModes());
        }

        return isMerging;
    }

    /// <summary>Stops the attempt at its next checkpoint.</summary>
    /// <param name="reason">Completes "it is a switch because …".</param>
    public void KeepSwitch(SourceSpan condition, string reason) =>
        report.StopFor(new KeepSwitch(condition, IndexedText.Show(reason)));
}
