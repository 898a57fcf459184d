using EqSim.Execution;
using EqSim.Functions;
using EqSim.Functions.Code;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// The arguments of a call, from a position on, that are the elements of one of the <see cref="KeptArrays"/>.
/// </summary>
internal readonly record struct KeptArgument(int Position, int Count, Expr Head);

/// <summary>
/// Finds the long arrays of parameters that calls take, so that the cost of a call does not grow with a roster that it
/// only looks into.
/// </summary>
internal sealed class ArrayKeeping(SymbolCatalog symbols, SlotMap slots, InvariantHoisting hoisting)
{
    private readonly Dictionary<int[], Expr> heads = new(SequenceComparer.Instance);

    public Block Rewrite(Block block)
    {
        if (
            block is not GuardedCall { Results: [{ Op: Op.Output } first, ..] } statement
            || first[0] is not { Function: RoutineFunction function } call
        )
        {
            return block;
        }

        Expr[]? arguments = null;
        List<KeptArgument>? kept = null;
        foreach (Layout input in function.Inputs)
        {
            if (input.KeptCount <= 0)
            {
                continue;
            }

            Expr[] elements = call.Arguments.AsSpan(input.Offset, input.KeptCount).ToArray();
            if (Array.TrueForAll(elements, IsSharedParameter))
            {
                Expr[] leaves = Array.ConvertAll(elements, hoisting.Leaf);
                arguments ??= [.. call.Arguments];
                leaves.CopyTo(arguments, input.Offset);
                kept ??= [];
                kept.Add(new KeptArgument(input.Offset, leaves.Length, HeadOf(input.Sizes, leaves)));
            }
        }

        if (kept is null)
        {
            return block;
        }

        Expr ofLeaves = call.Pool.Rebuild(call, arguments);
        return new GuardedCall(
            statement.Guard,
            Array.ConvertAll(statement.Results, result => call.Pool.Output(ofLeaves, result.Index)),
            statement.Targets,
            statement.Origin
        )
        {
            Kept = [.. kept.OrderBy(argument => argument.Position)],
        };
    }

    // A column has another value in each row.
    private bool IsSharedParameter(Expr element) => symbols.IsInvariant(element) && symbols.Domains.Of(element).IsPoint;

    private Expr HeadOf(int[] sizes, Expr[] leaves)
    {
        int[] description = KeptArrays.Describe(sizes, Array.ConvertAll(leaves, slots.Of));
        if (!heads.TryGetValue(description, out Expr? known))
        {
            Symbol head = symbols.Add(SymbolKind.Parameter);
            slots.Of(head);
            int elementsStart = description.Length - leaves.Length;
            Array.ForEach([.. description.Take(elementsStart)], number => slots.Fresh(number));
            Array.ForEach([.. description.Skip(elementsStart)], slots.FreshSlotNumber);
            hoisting.Hoisted.Add(new Assignment(head, symbols.Pool.Zero, default));
            known = head.Node;
            heads[description] = known;
        }

        return known;
    }
}
