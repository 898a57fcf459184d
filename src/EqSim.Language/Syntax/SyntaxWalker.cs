namespace EqSim.Language.Syntax;

/// <summary>Lists what is nested in a piece of syntax.</summary>
internal static class SyntaxWalker
{
    /// <summary>
    /// The expression and all below it, leaving out the bodies of comprehensions whose own iterator hides the given
    /// name.
    /// </summary>
    public static IEnumerable<ExpressionSyntax> Descendants(ExpressionSyntax root, string? visibleName = null)
    {
        var pending = new Stack<ExpressionSyntax>([root]);
        while (pending.TryPop(out ExpressionSyntax? expression))
        {
            yield return expression;
            foreach (ExpressionSyntax child in Children(expression, visibleName).OfType<ExpressionSyntax>().Reverse())
            {
                pending.Push(child);
            }
        }
    }

    public static IEnumerable<ExpressionSyntax> Expressions(
        IEnumerable<ClauseSyntax> clauses,
        string? visibleName = null
    ) =>
        clauses.SelectMany(clause =>
            clause switch
            {
                EqualitySyntax equality => [equality.Left, equality.Right],
                ConnectSyntax connect => [connect.Left, connect.Right],
                AssignmentSyntax assignment => [assignment.Target, assignment.Value],
                CallClauseSyntax call => [call.Call],
                CreateSyntax create => Values(create.Modification).Prepend(create.Population),
                RemoveSyntax remove => [remove.Member],
                SendSyntax send => new[] { send.Port, send.Value, send.Delay }.OfType<ExpressionSyntax>(),
                IfSyntax choice => Expressions(choice.Branches, visibleName)
                    .Concat(Expressions(choice.Else, visibleName)),
                WhenSyntax trigger => Expressions(trigger.Branches, visibleName),
                WhileSyntax loop => Expressions(loop.Body, visibleName).Prepend(loop.Condition),
                ForSyntax loop => loop
                    .Iterators.Select(iterator => iterator.Range)
                    .OfType<ExpressionSyntax>()
                    .Concat(Hides(loop.Iterators, visibleName) ? [] : Expressions(loop.Body, visibleName)),
                _ => [],
            }
        );

    /// <summary>The clauses and all nested in them, in written order.</summary>
    public static IEnumerable<ClauseSyntax> Descendants(IEnumerable<ClauseSyntax> clauses) =>
        clauses.SelectMany(clause => Descendants(Children(clause)).Prepend(clause));

    public static bool Contains(ClauseSyntax clause, Func<ClauseSyntax, bool> test)
    {
        bool isFound = test(clause);
        foreach (ClauseSyntax inner in Children(clause))
        {
            isFound = isFound || Contains(inner, test);
        }

        return isFound;
    }

    /// <summary>Whether two pieces of source differ in white space at most.</summary>
    public static bool SameText(string left, string right) =>
        left.Where(character => !char.IsWhiteSpace(character))
            .SequenceEqual(right.Where(character => !char.IsWhiteSpace(character)));

    private static bool Hides(IReadOnlyList<IteratorSyntax> iterators, string? name) =>
        iterators.Any(iterator => iterator.Name == name);

    private static IEnumerable<ExpressionSyntax> Expressions(
        IReadOnlyList<BranchSyntax> branches,
        string? visibleName
    ) => branches.SelectMany(branch => Expressions(branch.Body, visibleName).Prepend(branch.Condition));

    private static IEnumerable<ExpressionSyntax> Values(ModificationSyntax? modification) =>
        modification is null
            ? []
            : modification
                .Arguments.OfType<ElementModificationSyntax>()
                .SelectMany(argument => Values(argument.Modification))
                .Concat(modification.Value is { } value ? [value] : []);

    private static IEnumerable<ClauseSyntax> Children(ClauseSyntax clause) =>
        clause switch
        {
            IfSyntax choice => choice.Branches.SelectMany(branch => branch.Body).Concat(choice.Else),
            WhenSyntax trigger => trigger.Branches.SelectMany(branch => branch.Body),
            ForSyntax loop => loop.Body,
            WhileSyntax loop => loop.Body,
            _ => [],
        };

    public static IEnumerable<ExpressionSyntax?> Children(ExpressionSyntax expression, string? visibleName = null) =>
        expression switch
        {
            ReferenceSyntax reference => reference.Parts.SelectMany(part => part.Subscripts),
            UnarySyntax unary => [unary.Operand],
            BinarySyntax binary => [binary.Left, binary.Right],
            IfExpressionSyntax choice => [choice.Condition, choice.Then, choice.Else],
            RangeSyntax range => [range.Start, range.Step, range.Stop],
            ArraySyntax array => array.Elements,
            MatrixSyntax matrix => matrix.Rows.SelectMany(row => row),
            ComprehensionSyntax loop => loop
                .Iterators.Select(iterator => iterator.Range)
                .Append(Hides(loop.Iterators, visibleName) ? null : loop.Body),
            CallSyntax call => call.Arguments.Concat(call.NamedArguments.Select(argument => argument.Value)),
            PartialApplicationSyntax application => application.Arguments.Select(argument => argument.Value),
            TupleSyntax tuple => tuple.Elements,
            _ => [],
        };
}
