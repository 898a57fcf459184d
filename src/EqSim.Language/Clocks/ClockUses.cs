using EqSim.Equations;
using EqSim.Language.Instances;
using EqSim.Language.Structure;
using EqSim.Language.Syntax;
using EqSim.Language.Typing;

namespace EqSim.Language.Clocks;

/// <summary>One use of a clock operator in one instance.</summary>
/// <param name="Name">As <see cref="StableNames"/> gives it.</param>
internal readonly record struct ClockSite(string Name, ClockOperation Operation, ScalarType Type, Instance? State);

/// <summary>
/// The clock operators, transitions and initial states that flattening has met, for <see cref="ClockPhase"/>.
/// </summary>
internal sealed class ClockUses(InstanceTree tree)
{
    public List<Transition> Transitions { get; } = [];

    public List<(Instance State, Origin Origin)> InitialStates { get; } = [];

    /// <summary>Connected variables that are both sources of their signal.</summary>
    public List<(int First, int Second)> JoinedOutputs { get; } = [];

    public Dictionary<ClockSite, ClockOperator> Operators { get; } = [];

    public bool Any => Operators.Count + Transitions.Count + InitialStates.Count > 0;

    /// <summary>
    /// Notes two sources if they may turn out to be outputs of states, which is known only after the connections.
    /// </summary>
    public bool TryJoinOutputs(int first, int second)
    {
        bool hasStates = tree
            .WithSections.Select(instance => instance.Class)
            .Distinct()
            .SelectMany(type => type.Sections)
            .SelectMany(entry => entry.Section.Clauses)
            .Any(clause =>
                SyntaxWalker.Contains(clause, inner =>
                    inner is CallClauseSyntax call && ClockTyper.IsTransition(call.Call.Function.ToString())
                )
            );
        JoinedOutputs.AddRange(hasStates ? [(first, second)] : []);
        return hasStates;
    }
}
