using EqSim.Equations;
using EqSim.Language.Flattening;
using EqSim.Symbolic;

namespace EqSim.Language.Clocks;

/// <summary>Takes the operators of chapters 16 and 17 out of the flat model, and leaves partitions with ordinary variables for their ticks.</summary>
internal sealed class ClockPhase(Translation translation, List<FlatVariable> variables)
{
    public List<ClockPartition> Partitions { get; } = [];

    /// <summary>For the condition of a dynamic if, which is no clause.</summary>
    public Expr Rewrite(Expr condition) => !translation.Clocks.IsUsed ? condition : new Rewriter(Contents.Call, (node, _) => ClockOperator.Of(node) switch
    {
        null => null,
        { Operation: ClockOperation.Hold } => node[0][0],
        var other => throw new EqSimException(SemanticCodes.UnsupportedOperator, $"'{other.Name}' in a dynamic condition is not supported.", other.Origin.Span,
            "Declare a variable for it, and use hold() of that."),
    }).Rewrite(condition);

    public void Run()
    {
        if (!translation.Clocks.IsUsed && !variables.Exists(variable => variable.Type == ScalarType.Clock))
        {
            return;
        }

        if (translation.Tables.All is [var table, ..])
        {
            table.AskToUnroll("the model has clocks");
            return;
        }

        CheckClockDeclarations();
        var model = new ClockedModel(translation, variables);
        new StateMachineLowering(model).Run();
        var partitioning = new Partitioning(model, new Boundaries(model));
        foreach (List<SubClock> subClocks in partitioning.ByBaseClock())
        {
            var inference = new ClockInference(model, partitioning, subClocks);
            var writer = new PartitionWriter(model, inference, new TickSchedule(model, subClocks, inference.InferTimings()));
            Partitions.AddRange(subClocks.SelectMany(writer.Write));
        }

        FlatOutput output = translation.Output;
        Refill(output.Equations, model.Clauses.Where(clause => !clause.IsInitial).Select(clause => clause.Equation));
        Refill(output.Actions, model.Clauses.Where(clause => !clause.IsInitial).Select(clause => clause.Action));
        Refill(output.InitialEquations, model.Clauses.Where(clause => clause.IsInitial).Select(clause => clause.Equation));
        Refill(output.InitialActions, model.Clauses.Where(clause => clause.IsInitial).Select(clause => clause.Action));
    }

    private static void Refill<T>(List<T> list, IEnumerable<T?> items)
        where T : class
    {
        list.Clear();
        list.AddRange(items.OfType<T>());
    }

    /// <summary>Section 16.3.</summary>
    private void CheckClockDeclarations()
    {
        foreach (Instances.Slot slot in translation.Tree.Primitives.Where(slot =>
            slot.Component is { Type.Element.Scalar: ScalarType.Clock, Variability: not Variability.Continuous }))
        {
            throw new EqSimException(SemanticCodes.InvalidPrefix, $"The clock '{slot.Name}' cannot be discrete, a parameter or a constant.",
                slot.Component.Span, "Remove the prefix.");
        }
    }
}
