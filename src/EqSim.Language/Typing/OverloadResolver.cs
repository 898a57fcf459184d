using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Syntax;

namespace EqSim.Language.Typing;

/// <summary>Turns operators on operator records into calls (chapter 14).</summary>
internal sealed class OverloadResolver(Typer typer)
{
    private readonly Dictionary<ClassNode, TypedFunction> sums = [];

    /// <summary>The operator record that gives a class its operators; null if there is none.</summary>
    public static ClassNode? OperatorRecordOf(ClassNode node) =>
        node
            .Lineage.FirstOrDefault(ancestor =>
                ancestor is { Kind: ClassKind.OperatorRecord, Syntax.Body: CompositionSyntax }
            )
            ?.Origin;

    public List<FunctionDefinition> Candidates(ElementType type, string name)
    {
        if (
            type is not RecordClassType record
            || OperatorRecordOf(record.Definition)?.Find(name) is not ClassMember member
        )
        {
            return [];
        }

        IEnumerable<ClassNode> functions = member.Class.IsFunction
            ? [member.Class]
            : member.Class.Contents.Members.Values.OfType<ClassMember>().ToList().Select(function => function.Class);
        List<FunctionDefinition> candidates = [.. functions.Select(typer.Functions.Of)];
        candidates.ForEach(candidate => CheckDefinition(candidate, record, name));
        return candidates;
    }

    /// <summary>The one function of an operator that accepts the arguments; null if none does.</summary>
    public TypedExpression? TryCall(
        IEnumerable<FunctionDefinition> candidates,
        CallArguments arguments,
        TypingScope scope
    )
    {
        List<FunctionDefinition> matches =
        [
            .. candidates.Distinct().Where(candidate => CallTyper.Accepts(candidate, arguments)),
        ];
        return matches.Count <= 1
            ? matches.Select(match => typer.Calls.Call(match, arguments, scope)).FirstOrDefault()
            : throw new EqSimException(
                SemanticCodes.InvalidCall,
                $"Both '{matches[0].Typed.Name}' and '{matches[1].Typed.Name}' accept these operands.",
                arguments.Span,
                "Give the functions of one operator different input types."
            );
    }

    public TypedExpression Unary(string name, TypedExpression operand, TypingScope scope, SourceSpan span) =>
        TryCall(Candidates(operand.Type.Element, name), new CallArguments([operand], [], span), scope)
        ?? (
            operand.Type.Rank > 0
                ? Build.Map([operand], [operand.Type.Rank], elements => Unary(name, elements[0], scope, span), span)
                : throw new EqSimException(
                    SemanticCodes.TypeMismatch,
                    $"{name} is not defined for {operand.Type}.",
                    span,
                    $"Define operator {name} in an operator record."
                )
        );

    /// <summary>
    /// Section 14.5: as they are, then with one operand converted by a constructor, then element by element.
    /// </summary>
    public TypedExpression Binary(
        BinarySign sign,
        TypedExpression left,
        TypedExpression right,
        TypingScope scope,
        SourceSpan span
    )
    {
        string name = $"'{OperatorTyper.Symbol(sign)}'";
        List<FunctionDefinition> candidates =
        [
            .. Candidates(left.Type.Element, name),
            .. Candidates(right.Type.Element, name),
        ];
        return Try(left, right)
            ?? (Converted(left, right.Type.Element, scope) is { } newLeft ? Try(newLeft, right) : null)
            ?? (Converted(right, left.Type.Element, scope) is { } newRight ? Try(left, newRight) : null)
            ?? OnArrays(sign, left, right, scope, span)
            ?? throw OperatorTyper.Undefined(sign, left, right, span);

        TypedExpression? Try(TypedExpression first, TypedExpression second) =>
            TryCall(candidates, new CallArguments([first, second], [], span), scope);
    }

    /// <summary>The sum of a vector of operator records, from their '0' and '+'.</summary>
    public TypedExpression Sum(TypedExpression vector, TypingScope scope, SourceSpan span)
    {
        ClassNode record = OperatorRecordOf(((RecordClassType)vector.Type.Element).Definition)
            ?? throw TypeRules.Mismatch(vector, "numbers", "What is summed");
        if (!sums.TryGetValue(record, out TypedFunction? function))
        {
            var type = new DataType(record.ElementType);
            Local terms = new("terms", type.WithRank(1));
            Local term = new("term", type);
            Local total = new("total", type);
            LocalExpression running = new(total, span);
            LocalExpression all = new(terms, span);
            scope = new TypingScope(scope.Class) { InFunction = true };
            TypedExpression zero = TryCall(Candidates(type.Element, "'0'"), new CallArguments([], [], span), scope)
                ?? throw new EqSimException(
                    SemanticCodes.TypeMismatch,
                    $"'{record.Name}' has no operator '0', so it cannot be summed.",
                    span,
                    "Define operator '0' in it."
                );
            TypedStatement add = new AssignStatement(
                running,
                Binary(BinarySign.Add, running, new LocalExpression(term, span), scope, span),
                span
            );
            function = Build.Function(
                $"{record.FullName}.sum",
                [terms],
                [total],
                [new AssignStatement(running, zero, span), new ForStatement(term, all, [add], span)],
                span
            );
            typer.Functions.PreferInline(function);
            sums[record] = function;
        }

        return Build.Call(function, [vector], span);
    }

    private static void CheckDefinition(FunctionDefinition function, RecordClassType record, string name)
    {
        IReadOnlyList<Local> outputs = function.Typed.Outputs;
        string? problem =
            outputs.Count != 1 ? "exactly one output"
            : name is "'constructor'" or "'0'" && !TypeRules.IsAssignable(outputs[0].Type.Element, record)
                ? $"an output of type {record.Definition.Name}"
            : name == "'String'" && outputs[0].Type != DataType.String ? "an output of type String"
            : null;
        if (problem is not null)
        {
            throw new EqSimException(
                SemanticCodes.ClassRestriction,
                $"A function of operator {name} must have {problem}.",
                function.Typed.Span,
                "Change its outputs."
            );
        }
    }

    private TypedExpression? Converted(TypedExpression value, ElementType record, TypingScope scope) =>
        TypeRules.IsAssignable(value.Type.Element, record)
            ? null
            : TryCall(Candidates(record, "'constructor'"), new CallArguments([value], [], value.Span), scope);

    private TypedExpression? OnArrays(
        BinarySign sign,
        TypedExpression left,
        TypedExpression right,
        TypingScope scope,
        SourceSpan span
    )
    {
        int leftRank = left.Type.Rank;
        int rightRank = right.Type.Rank;
        BinarySign scalarSign = OperatorTyper.OnScalars(sign);
        if ((sign != scalarSign || leftRank + rightRank > 0) && OperatorTyper.IsByElement(sign, leftRank, rightRank))
        {
            return Build.Map(
                [left, right],
                [leftRank, rightRank],
                pair => Binary(scalarSign, pair[0], pair[1], scope, span),
                span
            );
        }

        return sign == BinarySign.Multiply && leftRank == 2 && rightRank is 1 or 2
            ? Build.Map(
                [left],
                [1],
                row =>
                    rightRank == 1
                        ? Dot(row[0], right)
                        : Build.Map([Transposed()], [1], column => Dot(row[0], column[0]), span),
                span
            )
            : null;

        TypedExpression Transposed() => new BuiltinExpression(Builtin.Transpose, [right], right.Type, span);

        TypedExpression Dot(TypedExpression row, TypedExpression column) =>
            Sum(Binary(BinarySign.ElementwiseMultiply, row, column, scope, span), scope, span);
    }
}
