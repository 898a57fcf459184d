using EqSim.Functions.Tree;

namespace EqSim.Functions.Lowering;

/// <summary>
/// Libraries give the elementary functions names of their own, such as <c>Modelica.Math.tanh</c>. As a call, such a
/// function would hide from the probes what it is applied to.
/// </summary>
internal static class ElementaryCalls
{
    /// <summary>Null unless the function does nothing but apply one operation to its only input.</summary>
    public static OperationExpression? OperationOf(CallExpression call) =>
        call is { Function: FunctionExpression { Bound: [], Function: var function }, Arguments: [var argument] }
        && function is { IsImpure: false, Inputs: [var input], Outputs: [var output] }
        && input.Type == DataType.Real
        && output.Type == DataType.Real
        && function.Body is { Declarations.Count: 2, Statements: [AssignStatement assignment] }
        && assignment.Value is OperationExpression { Operands: [LocalExpression operand] } operation
        && operand.Local == input
        && function.Derivatives.Count == 0
            ? operation with
            {
                Operands = [argument],
                Span = call.Span,
            }
            : null;
}
