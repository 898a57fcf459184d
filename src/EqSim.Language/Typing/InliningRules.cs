using EqSim.Equations.Tree;

namespace EqSim.Language.Typing;

internal enum Inlining
{
    Never,
    IfSmall,
    Preferred,
}

/// <summary>Which functions are replaced by their bodies.</summary>
internal static class InliningRules
{
    public static Inlining Decide(FunctionDefinition definition)
    {
        TypedFunction function = definition.Typed;
        bool isAsked = function.AsksForInlining || definition.Class.Flag("GenerateEvents") == true;
        if (function.IsImpure || function.Body.External is not null || function.Body.DerivativeOf is not null || (!isAsked && definition.Class.Flag("Inline") == false))
        {
            return Inlining.Never;
        }

        if (function.Derivatives.Count == 0)
        {
            return isAsked ? Inlining.Preferred : Inlining.IfSmall;
        }

        // An input that the body never reads is there for the derivative annotation alone, which then knows more than the body does.
        HashSet<Local> read = [.. TreeWalker.Descendants(function.Body.Statements).SelectMany(statement => statement switch
            {
                AssignStatement assignment => [assignment.Value],
                CallStatement call => [call.Call],
                _ => Enumerable.Empty<TypedExpression>(),
            }).SelectMany(TreeWalker.Descendants).OfType<LocalExpression>().Select(local => local.Local)];
        return isAsked && function.Inputs.All(read.Contains) ? Inlining.Preferred : Inlining.Never;
    }
}
