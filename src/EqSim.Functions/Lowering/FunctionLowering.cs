using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Execution.Values;
using EqSim.Functions.Code;
using EqSim.Functions.Derivatives;
using EqSim.Functions.Linking;
using EqSim.Functions.Tree;
using EqSim.Symbolic;
using static EqSim.Functions.Code.RoutineBuilder;

namespace EqSim.Functions.Lowering;

/// <summary>Turns the declarations and statements of a typed function into a routine.</summary>
internal sealed class FunctionLowering
{
    private const int DeepestFunctionValue = 16;

    private static readonly ConditionalWeakTable<TypedFunction, Dictionary<KnownFunction, Routine>> Routines = new();

    private readonly RoutineBuilder code = new();
    private readonly Dictionary<Local, Declaration> declarations = [];
    private readonly ExpressionLowering expressions;
    private readonly OwnedObjects objects;
    private readonly TypedFunction function;

    private FunctionLowering(TypedFunction function)
    {
        this.function = function;
        objects = new OwnedObjects(code);
        bool returnsObject = function
            .Outputs.SelectMany(output => Leaves.Types(output.Type))
            .Any(type => type is ExternalObjectType);
        expressions = new ExpressionLowering(code, returnsObject ? null : objects);
    }

    /// <param name="functionArguments">
    /// For each input that takes a function, that function; null if there are none.
    /// </param>
    public static Routine RoutineOf(TypedFunction function, KnownFunction?[]? functionArguments = null)
    {
        KnownFunction?[] given = functionArguments ?? new KnownFunction?[function.Inputs.Count];
        var key = new KnownFunction(function, [], given);
        if (key.Depth > DeepestFunctionValue)
        {
            throw new EqSimException(
                FunctionCodes.UnsupportedConstruct,
                $"{function.Name} wraps its function argument anew in each recursive call, which is not supported.",
                function.Span,
                "Pass the same function on, and what changes as an ordinary argument."
            );
        }

        Dictionary<KnownFunction, Routine> known = Routines.GetOrCreateValue(function);
        lock (known)
        {
            if (!known.TryGetValue(key, out Routine? routine))
            {
                Parameter[] inputs =
                [
                    .. function.Inputs.SelectMany(
                        (input, index) => KnownFunction.ParametersOf(input.Name, input.Type, given[index])
                    ),
                ];
                RoutineBody Build() => new FunctionLowering(function).Lower(given);

                routine = new Routine(function.Name, function.Span, inputs, [.. Leaves.Of(function.Outputs)], Build)
                {
                    Source = function,
                };
                known[key] = routine;
            }

            return routine;
        }
    }

    private RoutineBody Lower(KnownFunction?[] functionArguments)
    {
        int inputCount = 0;
        for (int index = 0; index < function.Inputs.Count; index++)
        {
            inputCount += expressions.Declare(function.Inputs[index], functionArguments[index]).Leaves.Length;
        }

        foreach (Local output in function.Outputs)
        {
            expressions.Declare(output);
        }

        objects.AddAround(code.Block(() => AddBody(functionArguments)));
        return NeedlessCopies.Remove(code.Finish(), inputCount, Leaves.Of(function.Outputs).Count());
    }

    private void AddBody(KnownFunction?[] functionArguments)
    {
        foreach (Declaration declaration in function.Body.Declarations)
        {
            code.Span = declaration.Span;
            declarations[declaration.Local] = declaration;
            Initialise(declaration);
        }

        if (function.Body.External is { } external)
        {
            code.Span = external.Span;
            CallExternal(external);
            CheckLiterals(Place.Of(external.Span));
        }

        if (function.Body.DerivativeOf is { } derivativeOf)
        {
            var (original, inputs) = derivativeOf;
            CallDerivative(RoutineOf(original, functionArguments), inputs, functionArguments);
        }

        AddAll(function.Body.Statements);
    }

    private void Initialise(Declaration declaration)
    {
        Term[] leaves = expressions.Declare(declaration.Local).Leaves;
        string place = declaration.Dimensions.Count > 0 ? Place.Of(declaration.Span) : "";
        if (declaration.Value is null && !function.Inputs.Contains(declaration.Local))
        {
            Term[] sizes =
            [
                .. declaration.Dimensions.Select(size => size is null ? NumberTerm.Zero : expressions.Scalar(size)),
            ];
            Term[] starts = [.. Leaves.Defaults(declaration.Local.Type)];
            foreach (
                int index in Enumerable
                    .Range(0, leaves.Length)
                    .Where(index => leaves[index].Rank > 0 || starts[index] != NumberTerm.Zero)
            )
            {
                Term[] fieldSizes = [.. Enumerable.Repeat(NumberTerm.Zero, leaves[index].Rank - sizes.Length)];
                code.Assign((Variable)leaves[index], Fill(starts[index], place, [.. sizes, .. fieldSizes]));
            }

            return;
        }

        Term[] values = declaration.Value is null ? [] : expressions.Lower(declaration.Value);
        for (int index = 0; index < values.Length; index++)
        {
            code.Assign((Variable)leaves[index], Unshared(values[index]));
        }

        for (int dimension = 0; dimension < declaration.Dimensions.Count && leaves.Length > 0; dimension++)
        {
            if (declaration.Dimensions[dimension] is { } size)
            {
                RequireSize(leaves[0], dimension, expressions.Scalar(size), place);
            }
        }
    }

    private void RequireSize(Term array, int dimension, Term size, string place) =>
        code.Add(new CheckStep(new PrimitiveTerm(Primitive.RequireSize, 0, place, array, Number(dimension + 1), size)));

    private Step[] Block(IEnumerable<TypedStatement> statements) => code.Block(() => AddAll(statements));

    private void AddAll(IEnumerable<TypedStatement> statements)
    {
        foreach (TypedStatement statement in statements)
        {
            code.Span = statement.Span;
            Lower(statement);
        }
    }

    private void Lower(TypedStatement statement)
    {
        switch (statement)
        {
            case AssignStatement assignment:
                Assign(assignment);
                break;
            case CallStatement call:
                Term[][] results = expressions.Call(call.Call, output =>
                    output < call.Targets.Count && call.Targets[output] is not null
                );
                for (int output = 0; output < call.Targets.Count; output++)
                {
                    if (call.Targets[output] is { } target)
                    {
                        Assign(target, results[output]);
                    }
                }

                break;
            case IfStatement branch:
                code.Add(new IfStep(expressions.Scalar(branch.Condition), Block(branch.Then), Block(branch.Else)));
                break;
            case ForStatement loop:
                expressions.Iterate(
                    loop.Iterator,
                    loop.Range,
                    (_, _) => code.AddRange(Block(loop.Body)),
                    needsPosition: false
                );
                break;
            case WhileStatement loop:
                Step[] test = code.Block(() => Unless(loop.Condition, () => code.Add(new BreakStep())));
                code.Add(new LoopStep([.. test, .. Block(loop.Body)], Place.Of(loop.Span)));
                break;
            case AssertStatement check:
                Unless(check.Condition, () =>
                    code.Add(
                        new FailStep(
                            expressions.Scalar(check.Message),
                            expressions.Scalar(check.IsWarning),
                            Place.Of(check.Span)
                        )
                    )
                );
                break;
            default:
                code.Add(statement is BreakStatement ? new BreakStep() : new ReturnStep());
                break;
        }
    }

    private void Unless(TypedExpression condition, Action add) =>
        code.Add(new IfStep(Apply(Op.Not, null, expressions.Scalar(condition)), code.Block(add), []));

    private void Assign(AssignStatement assignment)
    {
        Term[] values = expressions.Lower(assignment.Value);
        if (values is [var only])
        {
            Assign(assignment.Target, [assignment.Target is IndexExpression ? only : Unshared(only)]);
            return;
        }

        // All fields of a record are read before any is written.
        Assign(
            assignment.Target,
            Array.ConvertAll(values, value => value is NumberTerm ? value : code.Capture(Unshared(value)))
        );
    }

    /// <summary>A value that replaces a whole array must share no storage.</summary>
    private void Assign(TypedExpression target, Term[] values)
    {
        (Term[] leaves, Term[] subscripts) = expressions.Select(target);
        for (int index = 0; index < leaves.Length; index++)
        {
            var leaf = (Variable)leaves[index];
            if (subscripts.Any(subscript => subscript is not AllTerm) || target is IndexExpression)
            {
                code.Add(new StoreStep(leaf, subscripts, values[index], Place.Of(code.Span)));
                continue;
            }

            // A field of each record of an array cannot change their number.
            int[] fixedDimensions = target is FieldExpression field
                ? [.. Enumerable.Range(0, field.Operand.Type.Rank)]
                :
                [
                    .. Enumerable
                        .Range(0, index == 0 ? target.Type.Rank : 0)
                        .Where(dimension =>
                            declarations.GetValueOrDefault(Targets.RootOf(target)!)?.Dimensions[dimension] is not null
                        ),
                ];
            Term value = fixedDimensions.Length == 0 ? values[index] : code.Share(values[index]);
            foreach (int dimension in fixedDimensions)
            {
                RequireSize(value, dimension, Size(leaf, dimension + 1), Place.Of(code.Span));
            }

            code.Assign(leaf, value);
        }
    }

    private void CallDerivative(Routine routine, IReadOnlyList<int> inputs, KnownFunction?[] functionArguments)
    {
        List<Term> arguments =
        [
            .. function.Inputs.SelectMany(
                (input, index) => expressions.Declare(input, functionArguments[index]).Leaves
            ),
        ];
        foreach (Term leaf in inputs.Select(input => expressions.Declare(function.Inputs[input]).Leaves[0]))
        {
            routine = RoutineDerivatives.Of(
                routine,
                [.. arguments.Select(argument => ReferenceEquals(argument, leaf))],
                new Direction(DerivativeKind.Partial, RepeatsEarlier: false) { IsRequired = true }
            );
            arguments.Add(NumberTerm.One);
        }

        code.Span = function.Span;
        code.Add(
            RoutineDerivatives.IsKnown(routine)
                ? new CallStep(
                    routine,
                    [.. arguments],
                    [.. function.Outputs.SelectMany(output => expressions.Declare(output).Leaves).Cast<Variable>()]
                )
                : throw new EqSimException(
                    FunctionCodes.UnsupportedConstruct,
                    $"The derivative that {function.Name} stands for is not known.",
                    function.Span,
                    "Give the external functions and the searches for a minimum that it calls a derivative annotation."
                )
        );
    }

    // C drops the fraction of a double that goes into an int.
    private static Term Converted(Term number, DataType type) =>
        type.Element.Scalar switch
        {
            ScalarType.Integer or ScalarType.Enumeration => Apply(Op.Truncate, null, number),
            ScalarType.Boolean => Apply(Op.NotEqual, null, Apply(Op.Truncate, null, number), NumberTerm.Zero),
            _ => number,
        };

    /// <summary>Section 12.9.1.1: it is an error to return a number that is no literal's.</summary>
    private void CheckLiterals(string place)
    {
        foreach (Local output in function.Outputs)
        {
            foreach (
                var (leaf, type) in expressions
                    .Declare(output)
                    .Leaves.Zip(Leaves.Types(output.Type), (leaf, type) => (leaf, type))
            )
            {
                if (type is EnumerationType enumeration)
                {
                    Primitive check = leaf.Rank == 0 ? Primitive.Literal : Primitive.Literals;
                    code.Add(
                        new CheckStep(new PrimitiveTerm(check, 0, place, leaf, Number(enumeration.Literals.Count)))
                    );
                }
            }
        }
    }

    private void CallExternal(ExternalCall call)
    {
        if (call.Result is not null && StandardCOperations.Find(call) is { } op)
        {
            Assign(
                call.Result,
                [
                    Converted(
                        Apply(op, Place.Of(call.Span), [.. call.Arguments.Select(expressions.Scalar)]),
                        call.Result.Type
                    ),
                ]
            );
            return;
        }

        ExternalFunction external = ExternalCatalog.Find(function, call);
        call = external.Native is null ? call : CRecords.Spread(call);
        var arguments = new Term[call.Arguments.Count];
        var written = new Variable?[arguments.Length];
        for (int index = 0; index < arguments.Length; index++)
        {
            TypedExpression argument = call.Arguments[index];
            Term value = argument.Type.Element.Scalar is null ? NumberTerm.Zero : expressions.Scalar(argument);
            bool isWritten = external.Refusal is null && Targets.IsWritable(argument, function);
            written[index] = !isWritten ? null : value as Variable ?? code.Capture(value);

            // Fortran has no way to say that it will leave an array alone.
            arguments[index] = written[index] ?? (call.Language == ExternalCatalog.Fortran ? Unshared(value) : value);
        }

        Variable? result = call.Result is null || external.Refusal is not null ? null : code.Declare("", 0);
        code.Add(new ExternalStep(external, arguments, written, result, Place.Of(call.Span)));
        for (int index = 0; index < arguments.Length; index++)
        {
            if (written[index] is { Name: "" } temporary)
            {
                Assign(call.Arguments[index], [temporary]);
            }
        }

        if (result is not null)
        {
            Assign(
                call.Result!,
                [
                    external.IsBuiltIn && ExternalCatalog.MayBeStandardC(call)
                        ? Converted(result, call.Result!.Type)
                        : result,
                ]
            );
        }
    }
}
