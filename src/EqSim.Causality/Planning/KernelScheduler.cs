using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Makes the kernel steps of a schedule, each for some statements of one domain.</summary>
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

    /// <summary>Set while the steps are to know their triggers.</summary>
    public Triggers? Triggers { get; set; }

    /// <summary>A step that runs at each point of a domain.</summary>
    public static ScheduleStep Over(Domain domain, ScheduleStep step) =>
        domain.IsPoint
            ? step
            : step with
            {
                Domain = domain.HasAxes ? domain : Domain.Point,
                Rows = domain.Roster == 0 ? null : new RowsPlan(domain.Roster, -1, []),
            };

    public IEnumerable<ScheduleStep> Straight(IReadOnlyList<Block> statements, Domain domain)
    {
        // One statement that has no vector form would deny it to all that share its kernel.
        bool[] kinds = [.. statements.Select(statement => domain.HasAxes && IsVectorisable(statement))];
        int longest = Triggers is null ? LongestKernel : LongestTriggeredKernel;
        for (int next = 0; next < statements.Count; )
        {
            KernelBuilder builder = NewBuilder();
            Triggers?.Clear();
            bool kind = kinds[next];
            while (next < statements.Count && builder.Length < longest && kinds[next] == kind)
            {
                Triggers?.Add(statements[next]);
                builder.Add(statements[next++]);
            }

            yield return StepOf(builder, domain, []) with
            {
                Triggers = Triggered(builder.Operands.Select(leaf => Triggers!.Has(leaf))),
            };
        }
    }

    public ScheduleStep Folded(Fold fold)
    {
        KernelBuilder builder = NewBuilder();
        fold.Statements.ToList().ForEach(builder.Add);
        return StepOf(builder, fold.Domain, []) with
        {
            Rows = new RowsPlan(fold.Roster, slots.Of(fold.Guard), fold.Carries(slots.Of)),

            // A fold with no triggers among its operands waits for its guard.
            Triggers = Triggers?.IsMomentary(fold.Condition) == true ? [] : null,
        };
    }

    /// <summary>
    /// The rows of a listed set may have been written in different places, and wait for different things.
    /// </summary>
    public ScheduleStep Listed(ListedSet set)
    {
        KernelBuilder builder = NewBuilder();
        builder.Add(set.Statement);
        int[] rowSources = Array.ConvertAll(set.Rows, row =>
            sources.OfText(row is Assignment assignment ? assignment.Origin : ((GuardedCall)row).Origin)
        );
        return StepOf(builder, set.Domain, rowSources) with
        {
            Triggers = Triggers is null ? null : Triggered(TriggersInAnyRow(set, builder.Operands)),
        };
    }

    private KernelBuilder NewBuilder() => new(symbols, library, sources, cost);

    private bool IsVectorisable(Block statement)
    {
        KernelBuilder builder = NewBuilder();
        builder.Add(statement);
        return builder.Build([.. builder.Operands.Select(_ => 1)]).IsVectorisable;
    }

    private ScheduleStep StepOf(KernelBuilder builder, Domain domain, int[] rowSources)
    {
        int[] strides =
        [
            .. builder.Operands.Select(leaf => domain.IsPoint || symbols.AsSymbol(leaf)?.Domain == domain ? 1 : 0),
        ];
        int[] operands = [.. builder.Operands.Select(slots.Of)];
        Kernel kernel = builder.Build(strides) with { IsOverRows = domain.Roster > 0 };
        int number = library.Add(kernel, onlyRow: domain.IsPoint ? operands : null);
        return Over(domain, new ScheduleStep(StepKind.Kernel, number, new OperandMap([], operands, rowSources)));
    }

    private int[]? Triggered(IEnumerable<bool> byOperand) =>
        Triggers is null
            ? null
            :
            [
                .. byOperand.Select((triggers, operand) => triggers ? operand : -1).Where(operand => operand >= 0),
                .. Triggers.IsOpenEnded ? [ScheduleStep.EveryEvent] : Array.Empty<int>(),
            ];

    private bool[] TriggersInAnyRow(ListedSet set, List<Expr> operands)
    {
        bool[] triggers = new bool[operands.Count];
        for (int row = 0; row < set.Rows.Length; row++)
        {
            Triggers!.Clear();
            Triggers.Add(set.Rows[row]);
            for (int operand = 0; operand < triggers.Length; operand++)
            {
                triggers[operand] |= Triggers.Has(set.LeafIn(row, operands[operand]));
            }
        }

        return triggers;
    }
}
