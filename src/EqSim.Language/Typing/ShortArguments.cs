using EqSim.Functions.Tree;
using EqSim.Symbolic;

namespace EqSim.Language.Typing;

/// <summary>
/// Lets an argument be shorter than another input says, as in <c>input Real x[n]</c>, if the function only picks
/// elements of it. Other tools do not check such sizes. Each subscript is still checked, so the result is the same as
/// with any values in the missing places.
/// </summary>
internal static class ShortArguments
{
    public static FunctionBody Allowed(FunctionBody body, Local[] inputs)
    {
        bool IsSizedByInput(Declaration declaration) =>
            inputs.Contains(declaration.Local) && declaration.Dimensions is [LocalExpression];
        if (!body.Declarations.Any(IsSizedByInput))
        {
            return body;
        }

        HashSet<Local> readWhole = ReadWhole(body);
        return body with
        {
            Declarations =
            [
                .. body.Declarations.Select(declaration =>
                    IsSizedByInput(declaration) && !readWhole.Contains(declaration.Local)
                        ? WithSizeAsLimit(declaration)
                        : declaration
                ),
            ],
        };
    }

    private static HashSet<Local> ReadWhole(FunctionBody body)
    {
        List<TypedExpression> roots =
        [
            .. TreeWalker.Descendants(body.Statements).SelectMany(TreeWalker.Reads),
            .. TreeWalker.Targets(body.Statements),
            .. body
                .Declarations.SelectMany(declaration => declaration.Dimensions.Append(declaration.Value))
                .OfType<TypedExpression>(),
        ];
        IEnumerable<TypedExpression> operands = roots
            .SelectMany(TreeWalker.Descendants)
            .SelectMany(node =>
                node is IndexExpression { Subscripts: [{ } subscript] } ? [subscript] : TreeWalker.Children(node)
            );
        return [.. roots.Concat(operands).OfType<LocalExpression>().Select(read => read.Local)];
    }

    private static Declaration WithSizeAsLimit(Declaration input)
    {
        TypedExpression given = Build.Size(new LocalExpression(input.Local, input.Span), 1);
        return input with
        {
            Dimensions = [Build.Operation(Op.Min, PrimitiveType.Integer, input.Span, input.Dimensions[0]!, given)],
        };
    }
}
