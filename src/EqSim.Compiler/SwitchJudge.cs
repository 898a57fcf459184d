using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Compiler;

/// <summary>These switches have been judged, and the situation has been told which of them hold.</summary>
internal sealed record AssumeSwitches(IReadOnlyList<string> Names) : Decision(Restart.JudgingSwitches);

/// <summary>
/// The switches of a configuration are known only once it is flattened. This judges those that are new or stale by the
/// values at hand, and tells the situation. It passes the flat model on if it agrees with them all.
/// </summary>
internal static class SwitchJudge
{
    // Past this many, the run finds out by itself that the configuration does not hold.
    private const int MostRounds = 100;

    public static PhaseResult<FlatModel> Judge(FlatModel model, ISituation situation, Decisions decisions)
    {
        List<AssumeSwitches> rounds = decisions.InForce<AssumeSwitches>();
        HashSet<string> judged = [.. rounds.SelectMany(round => round.Names)];
        Evaluator values = ValuesIn(model, situation);
        List<string> names = [];
        bool agrees = true;
        foreach (FlatSwitch condition in model.Structure?.Switches ?? [])
        {
            if ((situation.AreSwitchesStale || situation.Holds(condition.Name) is null) && judged.Add(condition.Name))
            {
                double? asMode = situation.Holds(condition.Name) is null ? situation.ValueOf(condition.Name) : null;
                double value = asMode ?? values.Evaluate(condition.Condition);
                bool holds = double.IsNaN(value) ? condition.Holds : value != 0;
                situation.Assume(condition.Name, holds);
                names.Add(condition.Name);
                agrees &= holds == condition.Holds;
            }
        }

        return new PhaseResult<FlatModel>(
            agrees || rounds.Count >= MostRounds ? model : null,
            names.Count > 0 ? [new AssumeSwitches(names)] : [],
            []
        );
    }

    private static Evaluator ValuesIn(FlatModel model, ISituation situation)
    {
        Evaluator? values = null;
        values = new Evaluator(leaf => leaf.Op == Op.Time ? situation.Time : ValueOf(model.Variables[leaf.Index]));
        return values;

        double ValueOf(FlatVariable variable) =>
            situation.SettingOf(variable.Name)
            ?? situation.ValueOf(variable.Name)
            ?? values!.Evaluate(variable.Binding ?? variable.Start ?? model.Pool.Zero);
    }
}
