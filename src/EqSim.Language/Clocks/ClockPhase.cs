using EqSim.Equations;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Structure;
using EqSim.Symbolic;

namespace EqSim.Language.Clocks;

/// <summary>
/// Takes the operators of chapters 16 and 17 out of the flat model, and leaves partitions with ordinary variables for
/// their ticks.
/// </summary>
internal sealed class ClockPhase(
    ClockUses uses,
    Rosters rosters,
    InstanceTree tree,
    ParameterEvaluator parameters,
    ReferenceEvaluator references,
    DiagnosticBag diagnostics
)
{
    public bool IsNeededBy(FlatModel flat) =>
        uses.Any || flat.Variables.Any(variable => variable.Type == ScalarType.Clock);

    /// <returns>The model, and its variables that change only at ticks; null if a roster must be unrolled.</returns>
    public (FlatModel Model, HashSet<int> Clocked)? Run(FlatModel flat)
    {
        rosters.All.ForEach(roster => roster.Suspect());
        CheckClockDeclarations();
        var model = new ClockedModel(flat, rosters);
        new StateMachineLowering(model, uses, tree, references).Run();
        var partitioning = new Partitioning(model, new Boundaries(model, parameters));
        List<ClockPartition> partitions = [];
        foreach (List<SubClock> subClocks in partitioning.ByBaseClock())
        {
            var inference = new ClockInference(model, partitioning, subClocks, diagnostics);
            var schedule = new TickSchedule(model, subClocks, inference.InferTimings());
            if (!new ClockedRows(model, rosters).Check(subClocks, schedule.Origin))
            {
                return null;
            }

            partitions.AddRange(subClocks.SelectMany(new PartitionWriter(model, inference, schedule).Write));
        }

        ILookup<bool, Clause> byIsInitial = model.Clauses.ToLookup(clause => clause.IsInitial);
        FlatModel partitioned = flat with
        {
            Variables = model.Variables,
            Equations = [.. byIsInitial[false].Select(clause => clause.Equation).OfType<FlatEquation>()],
            Actions = [.. byIsInitial[false].Select(clause => clause.Action).OfType<FlatAction>()],
            InitialEquations = [.. byIsInitial[true].Select(clause => clause.Equation).OfType<FlatEquation>()],
            InitialActions = [.. byIsInitial[true].Select(clause => clause.Action).OfType<FlatAction>()],
            Partitions = partitions,
            Structure = flat.Structure?.MapSwitches(WithoutHold),
        };
        return (partitioned, model.Clocked);
    }

    /// <summary>For the condition of a dynamic if, which is no clause.</summary>
    private static Expr WithoutHold(Expr condition) =>
        new Rewriter(Contents.Call, (node, _) => ClockOperator.Of(node) switch
            {
                null => null,
                { Operation: ClockOperation.Hold } => node[0][0],
                var other => throw new EqSimException(
                    SemanticCodes.UnsupportedOperator,
                    $"'{other.Name}' in a dynamic condition is not supported.",
                    other.Origin,
                    "Declare a variable for it, and use hold() of that."
                ),
            }).Rewrite(condition);

    /// <summary>Section 16.3.</summary>
    private void CheckClockDeclarations()
    {
        foreach (
            Slot slot in tree.Primitives.Where(slot =>
                slot.Component is { Type.Element.Scalar: ScalarType.Clock, Variability: not Variability.Continuous }
            )
        )
        {
            throw Blame.In(
                slot.Parent,
                new EqSimException(
                    SemanticCodes.InvalidPrefix,
                    $"The clock '{slot.Name}' cannot be discrete, a parameter or a constant.",
                    slot.Component.Span,
                    "Remove the prefix."
                )
            );
        }
    }
}
