using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Makes the kernel steps of a schedule, each for some statements of one domain. Given <see cref="Triggers"/>, a step
/// is told what it must be run again for.
/// </summary>
internal sealed class KernelScheduler(
    SymbolCatalog symbols,
    SlotMap slots,
    KernelLibrary library,
    SourceCatalog sources,
    Cost cost
)
{
    // The JIT stops optimising methods that are much longer.
    private const int LongestKernel = 1200;

    // An event runs a kernel whole for any statement in it.
    private const int LongestTriggeredKernel = 200;

    private readonly KernelBuilder onlyBuilder = new(symbols, library, sources, cost);

    /// <summary>A step that runs at each point of a domain.</summary>
    public static ScheduleStep Over(Domain domain, ScheduleStep step) =>
        domain.IsPoint
            ? step
            : step with
            {
                Domain = domain.WithoutRows,
                Rows = domain.Roster == 0 ? null : new RowsPlan(domain.Roster, -1, []),
            };

    public IEnumerable<ScheduleStep> Straight(IReadOnlyList<Block> statements, Domain domain, Triggers? triggers)
    {
        // One statement that has no vector form would deny it to all that share its kernel. An event runs what is
        // discrete for single rows of a roster, and effects must keep their order within a row.
        bool IsContinuous(Block statement) => statement.Outputs.Any(output => output.Kind == SymbolKind.Continuous);
        bool mayDivide =
            domain.Roster == 0
                ? domain.HasAxes
                : (triggers is null || statements.Any(IsContinuous))
                    && !statements.Any(statement => statement.HasEffect);
        bool[] kinds = [.. statements.Select(statement => mayDivide && IsVectorisable(statement))];
        int longest = triggers is null ? LongestKernel : LongestTriggeredKernel;
        for (int next = 0; next < statements.Count; )
        {
            KernelBuilder builder = NewBuilder();
            triggers?.Clear();
            bool kind = kinds[next];
            while (next < statements.Count && builder.Length < longest && kinds[next] == kind)
            {
                triggers?.Add(statements[next]);
                builder.Add(statements[next++]);
            }

            yield return StepOf(builder, domain, []) with
            {
                Triggers = triggers is null ? null : Triggered(builder.Operands.ConvertAll(triggers.Has), triggers),
            };
        }
    }

    /// <summary>One kernel, however long, since each point needs all of the one before.</summary>
    public ScheduleStep InOrder(List<Block> statements, Recurrence recurrence, Triggers? triggers)
    {
        KernelBuilder builder = NewBuilder();
        triggers?.Clear();
        foreach (Block statement in statements)
        {
            triggers?.Add(statement);
            builder.Add(statement);
        }

        return StepOf(builder, recurrence.Domain, []) with
        {
            Directions = recurrence.Directions,
            Triggers = triggers is null ? null : Triggered(builder.Operands.ConvertAll(triggers.Has), triggers),
        };
    }

    public ScheduleStep Folded(Fold fold, Triggers? triggers)
    {
        KernelBuilder builder = NewBuilder();
        fold.Statements.ToList().ForEach(builder.Add);
        return StepOf(builder, fold.Domain, []) with
        {
            Rows = new RowsPlan(fold.Roster, slots.Of(fold.Guard), fold.Carries(slots.Of)),

            // A fold with no triggers among its operands waits for its guard.
            Triggers = triggers?.IsMomentary(fold.Condition) == true ? [] : null,
        };
    }

    /// <summary>
    /// The rows of a listed set may have been written in different places, and wait for different things.
    /// </summary>
    public ScheduleStep Listed(ListedSet set, Triggers? triggers)
    {
        KernelBuilder builder = NewBuilder();
        builder.Add(set.Statement);
        int[] rowSources = Array.ConvertAll(set.Rows, row =>
            sources.OfText(row is Assignment assignment ? assignment.Origin : ((GuardedCall)row).Origin)
        );
        return StepOf(builder, set.Domain, rowSources) with
        {
            Triggers = triggers is null ? null : Triggered(TriggersInAnyRow(set, builder.Operands, triggers), triggers),
        };
    }

    private KernelBuilder NewBuilder()
    {
        onlyBuilder.Clear();
        return onlyBuilder;
    }

    private bool IsVectorisable(Block statement)
    {
        KernelBuilder builder = NewBuilder();
        builder.Add(statement);
        return builder.Build([.. builder.Operands.Select(_ => 1)]).IsVectorisable;
    }

    private ScheduleStep StepOf(KernelBuilder builder, Domain domain, int[] rowSources)
    {
        int[] strides = new int[builder.Operands.Count];
        int[] operands = new int[strides.Length];
        for (int i = 0; i < operands.Length; i++)
        {
            Expr leaf = builder.Operands[i];
            strides[i] = domain.IsPoint || symbols.AsSymbol(leaf)?.Domain == domain ? 1 : 0;
            operands[i] = slots.Of(leaf);
        }

        Kernel kernel = builder.Build(strides) with { IsOverRows = domain.Roster > 0 };
        int number = library.Add(kernel, onlyRow: domain.IsPoint ? operands : null);
        return Over(domain, new ScheduleStep(StepKind.Kernel, number, new OperandMap([], operands, rowSources)));
    }

    private static int[] Triggered(IReadOnlyList<bool> byOperand, Triggers triggers) =>
        [
            .. Enumerable.Range(0, byOperand.Count).Where(operand => byOperand[operand]),
            .. triggers.IsOpenEnded ? [ScheduleStep.EveryEvent] : Array.Empty<int>(),
        ];

    private static bool[] TriggersInAnyRow(ListedSet set, List<Expr> operands, Triggers triggers)
    {
        bool[] byOperand = new bool[operands.Count];
        for (int row = 0; row < set.Rows.Length; row++)
        {
            triggers.Clear();
            triggers.Add(set.Rows[row]);
            for (int operand = 0; operand < byOperand.Length; operand++)
            {
                byOperand[operand] |= triggers.Has(set.LeafIn(row, operands[operand]));
            }
        }

        return byOperand;
    }
}
