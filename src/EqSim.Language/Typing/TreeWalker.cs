using EqSim.Functions.Tree;

namespace EqSim.Language.Typing;

/// <summary>Reads and rebuilds typed trees.</summary>
internal static class TreeWalker
{
    public static IEnumerable<TypedExpression> Children(TypedExpression node) =>
        node is NumberLiteral or ComponentReference { HasSubscripts: false }
            ? []
            : (
                node switch
                {
                    ComponentReference reference => reference.Steps.SelectMany(step => step.Subscripts),
                    ModelOperation operation => operation.Arguments,
                    OperationExpression operation => operation.Operands,
                    BuiltinExpression builtin => builtin.Arguments,
                    ConditionalExpression choice => [choice.Condition, choice.Then, choice.Else],
                    ArrayExpression array => array.Elements,
                    RangeExpression range => [range.Start, range.Step, range.Stop],
                    IndexExpression index => index.Subscripts.Prepend(index.Operand),
                    FieldExpression field => [field.Operand],
                    RecordExpression record => record.Fields,
                    ReductionExpression reduction => [reduction.Range, reduction.Body],
                    CallExpression call => call.Arguments.Prepend(call.Function),
                    FunctionExpression function => function.Bound,
                    _ => Enumerable.Empty<TypedExpression?>(),
                }
            ).OfType<TypedExpression>();

    /// <summary>The node and all below it, each once.</summary>
    public static IEnumerable<TypedExpression> Descendants(TypedExpression root)
    {
        var seen = new HashSet<TypedExpression>(Identity<TypedExpression>.Comparer);
        var pending = new Stack<TypedExpression>([root]);
        while (pending.TryPop(out TypedExpression? node))
        {
            yield return node;
            foreach (TypedExpression child in Children(node).Where(seen.Add))
            {
                pending.Push(child);
            }
        }
    }

    /// <summary>The statements and all nested in them.</summary>
    public static IEnumerable<TypedStatement> Descendants(IEnumerable<TypedStatement> statements) =>
        statements.SelectMany(statement =>
            Descendants(
                    statement switch
                    {
                        IfStatement choice => choice.Then.Concat(choice.Else),
                        ForStatement loop => loop.Body,
                        WhileStatement loop => loop.Body,
                        WhenStatement trigger => trigger.Branches.SelectMany(branch => branch.Body),
                        _ => [],
                    }
                )
                .Prepend(statement)
        );

    /// <summary>What the statements assign to.</summary>
    public static IEnumerable<TypedExpression> Targets(IEnumerable<TypedStatement> statements) =>
        Descendants(statements)
            .SelectMany(statement =>
                statement switch
                {
                    AssignStatement assignment => [assignment.Target],
                    CallStatement call => call.Targets.OfType<TypedExpression>(),
                    _ => [],
                }
            );

    /// <summary>The expressions that a statement of an algorithm evaluates itself, without its targets.</summary>
    public static IEnumerable<TypedExpression> Reads(TypedStatement statement) =>
        statement switch
        {
            AssignStatement assignment => [assignment.Value],
            CallStatement call => [call.Call],
            IfStatement choice => [choice.Condition],
            ForStatement loop => [loop.Range],
            WhileStatement loop => [loop.Condition],
            AssertStatement assertion => [assertion.Condition, assertion.Message, assertion.IsWarning],
            _ => [],
        };

    /// <summary>Every node that the statements, and those nested in them, read or assign.</summary>
    public static IEnumerable<TypedExpression> Expressions(IReadOnlyList<TypedStatement> statements) =>
        Descendants(statements).SelectMany(Reads).Concat(Targets(statements)).SelectMany(Descendants);

    /// <summary>
    /// Rebuilds a statement of a function with each of its expressions and inner statements replaced.
    /// </summary>
    public static TypedStatement MapParts(
        TypedStatement node,
        Func<TypedExpression, TypedExpression> map,
        Func<TypedStatement, TypedStatement> inner
    ) =>
        node switch
        {
            AssignStatement assignment => assignment with
            {
                Target = map(assignment.Target),
                Value = map(assignment.Value),
            },
            CallStatement call => call with
            {
                Targets = [.. call.Targets.Select(target => target is null ? null : map(target))],
                Call = (CallExpression)map(call.Call),
            },
            IfStatement choice => choice with
            {
                Condition = map(choice.Condition),
                Then = [.. choice.Then.Select(inner)],
                Else = [.. choice.Else.Select(inner)],
            },
            ForStatement loop => loop with { Range = map(loop.Range), Body = [.. loop.Body.Select(inner)] },
            WhileStatement loop => loop with { Condition = map(loop.Condition), Body = [.. loop.Body.Select(inner)] },
            AssertStatement assertion => assertion with
            {
                Condition = map(assertion.Condition),
                Message = map(assertion.Message),
                IsWarning = map(assertion.IsWarning),
            },
            _ => node,
        };

    /// <summary>Rebuilds a node with each of its children replaced.</summary>
    public static TypedExpression MapChildren(TypedExpression node, Func<TypedExpression, TypedExpression> map)
    {
        return node switch
        {
            OperationExpression operation => operation with { Operands = [.. operation.Operands.Select(map)] },
            BuiltinExpression builtin => builtin with { Arguments = [.. builtin.Arguments.Select(map)] },
            ConditionalExpression choice => choice with
            {
                Condition = map(choice.Condition),
                Then = map(choice.Then),
                Else = map(choice.Else),
            },
            ArrayExpression array => array with { Elements = [.. array.Elements.Select(map)] },
            RangeExpression range => range with
            {
                Start = map(range.Start),
                Step = Optional(range.Step),
                Stop = map(range.Stop),
            },
            IndexExpression index => index with
            {
                Operand = map(index.Operand),
                Subscripts = [.. index.Subscripts.Select(Optional)],
            },
            FieldExpression field => field with { Operand = map(field.Operand) },
            RecordExpression record => record with { Fields = [.. record.Fields.Select(map)] },
            ReductionExpression reduction => reduction with
            {
                Range = map(reduction.Range),
                Body = map(reduction.Body),
            },
            CallExpression call => call with
            {
                Function = map(call.Function),
                Arguments = [.. call.Arguments.Select(map)],
            },
            FunctionExpression function => function with { Bound = [.. function.Bound.Select(Optional)] },
            _ => node,
        };

        TypedExpression? Optional(TypedExpression? child) => child is null ? null : map(child);
    }
}
