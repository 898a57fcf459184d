using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Symbolic;

namespace EqSim.Language.Typing;

/// <summary>Which typed expressions generate events where events are on (section 8.5).</summary>
internal static class EventRules
{
    /// <summary>Of the node itself, apart from its operands.</summary>
    public static bool MayCauseEvents(TypedExpression node) =>
        node switch
        {
            OperationExpression operation => (operation.Op is Op.Less or Op.LessOrEqual || operation.Op.IsRounding())
                && operation.Operands.Any(operand => operand.Type.Element == PrimitiveType.Real),
            BuiltinExpression { Builtin: Builtin.Div or Builtin.Mod or Builtin.Rem } => node.Type.Element
                == PrimitiveType.Real,
            CallExpression { Function: FunctionExpression callee } => callee.Function.GeneratesEvents,
            _ => false,
        };

    /// <summary>The nodes of some statements that do, apart from those in assertions and under noEvent.</summary>
    public static IEnumerable<TypedExpression> Sources(IReadOnlyList<TypedStatement> statements) =>
        TreeWalker
            .Descendants(statements)
            .Where(statement => statement is not AssertStatement)
            .SelectMany(TreeWalker.Reads)
            .Concat(TreeWalker.Targets(statements))
            .SelectMany(Sources);

    public static IEnumerable<TypedExpression> Sources(FunctionBody body) =>
        body
            .Declarations.Select(declaration => declaration.Value)
            .OfType<TypedExpression>()
            .SelectMany(Sources)
            .Concat(Sources(body.Statements));

    /// <summary>
    /// Whether a loop of a function compares Reals that it assigns, as an iteration does and a search does not.
    /// </summary>
    public static bool ComparesWhatItChanges(TypedStatement loop)
    {
        HashSet<Local> assigned =
        [
            .. TreeWalker
                .Targets([loop])
                .Select(ClauseTyper.RootOf)
                .OfType<LocalExpression>()
                .Select(root => root.Local),
        ];
        return Sources([loop])
            .SelectMany(TreeWalker.Descendants)
            .OfType<LocalExpression>()
            .Any(read => assigned.Contains(read.Local) && read.Type.Element.Scalar is null or ScalarType.Real);
    }

    private static IEnumerable<TypedExpression> Sources(TypedExpression node)
    {
        List<TypedExpression> parts = [.. TreeWalker.Descendants(node)];
        IEnumerable<TypedExpression> quiet = parts
            .Where(part => part is BuiltinExpression { Builtin: Builtin.NoEvent })
            .SelectMany(TreeWalker.Descendants);
        return parts.Where(MayCauseEvents).Except(quiet, Identity<TypedExpression>.Comparer);
    }
}
