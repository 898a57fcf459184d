using EqSim.Functions.Tree;

namespace EqSim.Functions.Lowering;

/// <summary>The expressions that name a local or a part of one.</summary>
internal static class Targets
{
    /// <summary>Null for any other expression.</summary>
    public static Local? RootOf(TypedExpression expression) =>
        expression switch
        {
            LocalExpression local => local.Local,
            IndexExpression index => RootOf(index.Operand),
            FieldExpression field => RootOf(field.Operand),
            _ => null,
        };

    public static bool IsWritable(TypedExpression expression, TypedFunction function) =>
        RootOf(expression) is { } root && !function.Inputs.Contains(root);
}
