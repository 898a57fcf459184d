using System.Text;
using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Typing;

namespace EqSim.Language.Scalars;

/// <summary>
/// Call nodes take numbers only, so a call that passes functions goes through a wrapper that names them.
/// </summary>
internal sealed class FunctionArguments
{
    private readonly Dictionary<TypedFunction, int> numbers = [];
    private readonly Dictionary<string, TypedFunction> wrappers = [];

    public (TypedFunction Function, SymbolicValue[] Arguments) Remove(
        TypedFunction function,
        SymbolicValue[] arguments,
        SourceSpan span
    )
    {
        if (Array.TrueForAll(arguments, argument => argument.Function is null))
        {
            return (function, arguments);
        }

        List<Local> inputs = [];
        List<SymbolicValue> values = [];
        var key = new StringBuilder();
        List<TypedExpression?> passed = Pass(function, arguments);
        if (!wrappers.TryGetValue(key.ToString(), out TypedFunction? wrapper))
        {
            Local[] outputs = [.. function.Outputs.Select(output => new Local(output.Name, output.Type))];
            var call = new CallStatement(
                [.. outputs.Select(output => new LocalExpression(output, span))],
                Build.Call(function, passed!, span),
                span
            );
            wrapper = Build.Function(function.Name, inputs, outputs, [call], span);
            wrappers[key.ToString()] = wrapper;
        }

        return (wrapper, [.. values]);

        List<TypedExpression?> Pass(TypedFunction callee, SymbolicValue[] given)
        {
            numbers.TryAdd(callee, numbers.Count);
            key.Append(numbers[callee]).Append('(');
            List<TypedExpression?> expressions = [.. given.Select((value, i) => PassOne(value, callee.Inputs[i]))];
            key.Append(')');
            return expressions;
        }

        TypedExpression? PassOne(SymbolicValue value, Local formal)
        {
            key.Append(value.IsNone ? '_' : ',');
            if (value.IsNone || value.Function is not null)
            {
                return value.Function is { } named
                    ? Build.FunctionValue(named.Function, Pass(named.Function, named.Bound), span)
                    : null;
            }

            inputs.Add(new Local($"{formal.Name}{inputs.Count}", formal.Type));
            values.Add(value);
            return new LocalExpression(inputs[^1], span);
        }
    }
}
