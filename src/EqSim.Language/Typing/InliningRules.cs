using EqSim.Functions.Tree;
using EqSim.Language.Classes;

namespace EqSim.Language.Typing;

internal enum InliningChoice
{
    Never,

    /// <summary>Only where nothing else can tell the sizes of its results.</summary>
    IfNeeded,
    IfSmall,
    Preferred,
}

/// <summary>Which functions are replaced by their bodies.</summary>
internal static class InliningRules
{
    /// <summary>
    /// A function with an inverse is kept whole until the equations are solved, unless it asks to be inlined before
    /// that.
    /// </summary>
    public static bool IsAsked(ClassNode function) =>
        function.Flag("LateInline") == true
            ? !InverseAnnotations.HasAny(function)
            : function.Flag("Inline") == true || function.Flag("InlineAfterIndexReduction") == true;

    public static InliningChoice Decide(FunctionDefinition definition)
    {
        TypedFunction function = definition.Typed;
        bool isAsked = function.AsksForInlining || function.GeneratesEvents;
        bool staysWhole =
            !isAsked && (definition.Class.Flag("Inline") == false || InverseAnnotations.HasAny(definition.Class));
        if (
            function.IsImpure
            || function.Body.External is not null
            || function.Body.DerivativeOf is not null
            || staysWhole
        )
        {
            return InliningChoice.Never;
        }

        if (function.Derivatives.Count == 0)
        {
            return Iterates(function) ? InliningChoice.IfNeeded
                : isAsked ? InliningChoice.Preferred
                : InliningChoice.IfSmall;
        }

        // An input that the body never reads is there for the derivative annotation alone, which then knows more than
        // the body does.
        HashSet<Local> read =
        [
            .. TreeWalker
                .Descendants(function.Body.Statements)
                .SelectMany(statement =>
                    statement switch
                    {
                        AssignStatement assignment => [assignment.Value],
                        CallStatement call => [call.Call],
                        _ => Enumerable.Empty<TypedExpression>(),
                    }
                )
                .SelectMany(TreeWalker.Descendants)
                .OfType<LocalExpression>()
                .Select(local => local.Local),
        ];
        return isAsked && function.Inputs.All(read.Contains) ? InliningChoice.Preferred : InliningChoice.Never;
    }

    /// <summary>
    /// Whether it may work towards a result. Unrolled, it would have the derivative of its last iterate and not of that
    /// result.
    /// </summary>
    private static bool Iterates(TypedFunction function)
    {
        static bool OnlyRepeats(ForStatement loop) =>
            TreeWalker.Descendants(loop.Body).Any(inner => inner is BreakStatement or ReturnStatement)
            || !TreeWalker
                .Expressions(loop.Body)
                .Any(node => node is LocalExpression read && read.Local == loop.Iterator);

        IReadOnlyList<TypedStatement> body = function.Body.Statements;
        return TreeWalker
                .Descendants(body)
                .OfType<ForStatement>()
                .Any(loop => OnlyRepeats(loop) && EventRules.ComparesWhatItChanges(loop))
            || TreeWalker
                .Expressions(body)
                .Any(node => node is FunctionExpression callee && callee.Function == function);
    }
}
