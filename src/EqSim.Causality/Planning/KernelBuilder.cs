using EqSim.Equations;
using EqSim.Execution;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Makes one kernel of a model's statements, whose leaves become its operands.</summary>
internal sealed class KernelBuilder(SymbolCatalog symbols, KernelLibrary library, SourceCatalog sources, Cost cost)
    : KernelWriter
{
    // Below this it is faster to compute both branches than to jump.
    private const int DearestSelect = 8;

    private readonly ExprMap<int> operandNumbers = new();
    private KeptArgument[] kept = [];
    private int skipped;
    private Origin origin;

    /// <summary>The leaves that the kernel reads or writes, by operand number.</summary>
    public List<Expr> Operands { get; } = [];

    /// <summary>Of what an executor runs.</summary>
    public int Length => InstructionCount - skipped;

    public override void Clear()
    {
        base.Clear();
        operandNumbers.Clear();
        Operands.Clear();
        skipped = 0;
    }

    public void Add(Block statement)
    {
        if (statement is Assignment assignment)
        {
            origin = assignment.Origin;
            kept = [];
            Store(assignment.Target, Lower(assignment.Value));
        }
        else
        {
            Add((GuardedCall)statement);
        }
    }

    private void Add(GuardedCall call)
    {
        origin = call.Origin;
        kept = call.Kept;
        if (call.Guard.Is(1))
        {
            StoreResults(call);
            return;
        }

        // Nothing reads this branch's value, so any register will do.
        int guard = Lower(call.Guard);
        Branch(guard, () => StoreResults(call), () => guard);
    }

    protected override int LowerLeaf(Expr leaf) =>
        leaf.Op is Op.Constant or Op.Text ? EmitConstant(leaf.Value) : Emit(Operation.Load, default, Operand(leaf));

    protected override int LowerCall(Expr node) =>
        node.Function is DomainFunction function ? ReadRoster(node, function) : Call(node);

    protected override bool ComputesBothBranches(Expr choice) =>
        Remaining(choice[1]) + Remaining(choice[2]) <= DearestSelect;

    private int StoreResults(GuardedCall call)
    {
        for (int i = 0; i < call.Targets.Length; i++)
        {
            Store(call.Targets[i], Lower(call.Results[i]));
        }

        return Lower(call.Results[0]);
    }

    private void Store(Symbol target, int register) =>
        EmitStore(target.Node, Operand(target.Node), register, sources.OfText(origin));

    private int Operand(Expr leaf)
    {
        if (operandNumbers.TryAdd(leaf, Operands.Count))
        {
            Operands.Add(leaf);
        }

        return operandNumbers[leaf];
    }

    private int Remaining(Expr node) => IsComputed(node) ? 0 : cost.Of(node);

    // The size is no input, but as an operand it tells the run when to compute this again.
    private int ReadRoster(Expr call, DomainFunction function)
    {
        Operand(call[0]);
        return function.Access switch
        {
            DomainAccess.Total => Emit(Operation.Total, function.Op, Operand(call[1])),
            DomainAccess.TotalBy => Emit(
                Operation.TotalBy,
                function.Op,
                Operand(call[1]),
                Lower(call[3]),
                Emit(Operation.Column, default, Operand(call[2]))
            ),
            _ when IsColumn(call[1]) => Emit(
                Operation.Pick,
                default,
                Operand(call[1]),
                Lower(call[2]),
                sources.OfText(origin)
            ),
            _ => Lower(DomainFunction.Pick(function.Domain, call[0], call[1], call[2], IsColumn)),
        };

        bool IsColumn(Expr leaf) => symbols.AsSymbol(leaf)?.Domain == function.Domain;
    }

    private int Call(Expr call)
    {
        int[] arguments = new int[call.Arguments.Length];
        for (int i = 0; i < arguments.Length; i++)
        {
            arguments[i] = IsKept(i) ? 0 : Lower(call[i]);
        }

        // Last, so that nothing can fail between handing an array over and the call. Nothing else may use registers
        // that are skipped.
        foreach (var (position, count, head) in kept)
        {
            Emit(Operation.Load, default, Operand(head), count, position);
            skipped += count;
            for (int i = position; i < position + count; i++)
            {
                arguments[i] = LowerLeaf(call[i]);
            }
        }

        return EmitCall(library.NumberOf((ScalarFunction)call.Function), arguments, call.Function.OutputCount);
    }

    private bool IsKept(int position)
    {
        foreach (KeptArgument array in kept)
        {
            if (position >= array.Position && position < array.Position + array.Count)
            {
                return true;
            }
        }

        return false;
    }
}
