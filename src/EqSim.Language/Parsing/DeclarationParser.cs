using EqSim.Equations;
using EqSim.Language.Syntax;
using static EqSim.Language.Generated.ModelicaParser;

namespace EqSim.Language.Parsing;

/// <summary>Reads components, short class definitions, and the modifications and descriptions that they have.</summary>
internal sealed class DeclarationParser(TokenCursor tokens, ExpressionParser expressions)
{
    // From classModification to the next one.
    private const int RulesOfModification = 4;

    public NamedElementSyntax[] Components(Prefixes prefixes)
    {
        prefixes |= tokens.TypePrefixes();
        NameSyntax type = expressions.TypeName();
        ExpressionSyntax[] typeDimensions = expressions.Subscripts();
        NamedElementSyntax[] first = [Component(type, typeDimensions, prefixes, mayHaveCondition: true)];
        if (tokens.Type != Comma)
        {
            return first;
        }

        List<NamedElementSyntax> all = [.. first];
        while (tokens.Accept(Comma))
        {
            all.Add(Component(type, typeDimensions, prefixes, mayHaveCondition: true));
        }

        return [.. all];
    }

    /// <summary>What follows the name of a class that is defined with <c>=</c>.</summary>
    public ClassSyntax ShortClass(string name, int start, ClassKind kind, Prefixes prefixes, bool mayBeDerivative)
    {
        tokens.Expect(EqualsSign);
        ClassBodySyntax body = tokens.Type switch
        {
            Enumeration => Literals(),
            Der when mayBeDerivative => PartialDerivative(),
            _ => new ShortClassSyntax(
                tokens.Direction(),
                expressions.TypeName(),
                expressions.Subscripts(),
                OptionalClassModification()
            ),
        };
        string description = Description();
        AnnotationSyntax? annotation = OptionalAnnotation();
        return new ClassSyntax(name, kind, body, tokens.From(start))
        {
            Prefixes = prefixes,
            Description = description,
            Annotation = annotation,
        };
    }

    public ExtendsSyntax ExtendsClause()
    {
        int start = tokens.Take().Start;
        NameSyntax name = expressions.TypeName();
        ArgumentSyntax[]? arguments = tokens.Type == LeftParenthesis ? Arguments(mayBreak: true) : null;
        SkipAnnotation();
        SourceSpan span = tokens.From(start);
        return new ExtendsSyntax(name, arguments is null ? null : new ModificationSyntax(arguments, null, span), span);
    }

    public ConstraintSyntax Constraint()
    {
        int start = tokens.Take().Start;
        return new ConstraintSyntax(expressions.TypeName(), OptionalClassModification(), tokens.From(start));
    }

    public ConnectSyntax Connection()
    {
        int start = tokens.Take().Start;
        tokens.Expect(LeftParenthesis);
        ReferenceSyntax left = expressions.Reference();
        tokens.Expect(Comma);
        ReferenceSyntax right = expressions.Reference();
        tokens.Expect(RightParenthesis);
        return new ConnectSyntax(left, right, tokens.From(start));
    }

    public ModificationSyntax ClassModification()
    {
        int start = tokens.Start;
        return new ModificationSyntax(Arguments(mayBreak: false), null, tokens.From(start));
    }

    public ModificationSyntax? OptionalClassModification() =>
        tokens.Type == LeftParenthesis ? ClassModification() : null;

    /// <summary>Empty unless a string comes next.</summary>
    public string Description()
    {
        if (tokens.Type != StringLiteral)
        {
            return "";
        }

        string first = tokens.ExpectString();
        if (tokens.Type != Plus)
        {
            return first;
        }

        List<string> parts = [first];
        while (tokens.Accept(Plus))
        {
            parts.Add(tokens.ExpectString());
        }

        return string.Concat(parts);
    }

    public AnnotationSyntax? OptionalAnnotation()
    {
        int start = tokens.Start;
        if (!tokens.Accept(Annotation))
        {
            return null;
        }

        if (tokens.Type == Deferred)
        {
            SourceSpan parentheses = tokens.Take().In(tokens.File);
            return new AnnotationSyntax(tokens.From(start), parentheses);
        }

        ModificationSyntax parsed = ClassModification();
        return new AnnotationSyntax(tokens.From(start), parsed);
    }

    /// <summary>With its annotation, where the syntax tree has no place for them.</summary>
    public void SkipDescription()
    {
        Description();
        SkipAnnotation();
    }

    // Nothing reads it, so it need only fit the grammar.
    private void SkipAnnotation()
    {
        if (tokens.Accept(Annotation) && !tokens.Accept(Deferred))
        {
            EqSimException? before = tokens.Refusal;
            ClassModification();
            tokens.Refusal = before;
        }
    }

    private ComponentSyntax Component(
        NameSyntax type,
        ExpressionSyntax[] typeDimensions,
        Prefixes prefixes,
        bool mayHaveCondition
    )
    {
        int start = tokens.Start;
        string name = tokens.ExpectName();
        ExpressionSyntax[] own = expressions.Subscripts();
        ModificationSyntax? modification = OptionalModification();
        ExpressionSyntax? condition = mayHaveCondition && tokens.Accept(If) ? expressions.Expression() : null;
        return new ComponentSyntax(name, type, tokens.From(start))
        {
            Prefixes = prefixes,
            Dimensions = own.Length == 0 ? typeDimensions : [.. own, .. typeDimensions],
            Modification = modification,
            Condition = condition,
            Description = Description(),
            Annotation = OptionalAnnotation(),
        };
    }

    private EnumerationSyntax Literals()
    {
        tokens.Take();
        tokens.Expect(LeftParenthesis);
        List<string> literals = [];
        if (!tokens.Accept(Colon) && tokens.Type != RightParenthesis)
        {
            do
            {
                literals.Add(tokens.ExpectName());
                SkipDescription();
            } while (tokens.Accept(Comma));
        }

        tokens.Expect(RightParenthesis);
        return new EnumerationSyntax(literals.ToArray());
    }

    private PartialDerivativeSyntax PartialDerivative()
    {
        tokens.Take();
        tokens.Expect(LeftParenthesis);
        NameSyntax function = expressions.TypeName();
        List<string> inputs = [];
        do
        {
            tokens.Expect(Comma);
            inputs.Add(tokens.ExpectName());
        } while (!tokens.Accept(RightParenthesis));
        return new PartialDerivativeSyntax(function, inputs.ToArray());
    }

    private ModificationSyntax? OptionalModification()
    {
        if (tokens.Type is not (LeftParenthesis or EqualsSign or Assign))
        {
            return null;
        }

        int start = tokens.Start;
        bool hasArguments = tokens.Type == LeftParenthesis;
        ArgumentSyntax[] arguments = hasArguments ? Arguments(mayBreak: false) : [];
        bool hasValue = tokens.Accept(EqualsSign) || (!hasArguments && tokens.Accept(Assign));
        bool removesValue = hasValue && tokens.Accept(Break);
        ExpressionSyntax? value = hasValue && !removesValue ? expressions.Expression() : null;
        return new ModificationSyntax(arguments, value, tokens.From(start)) { RemovesValue = removesValue };
    }

    private ArgumentSyntax[] Arguments(bool mayBreak)
    {
        tokens.Expect(LeftParenthesis);
        if (tokens.Accept(RightParenthesis))
        {
            return [];
        }

        tokens.Enter(RulesOfModification);
        List<ArgumentSyntax> arguments = [];
        do
        {
            arguments.Add(mayBreak && tokens.Type == Break ? Deselection() : Argument());
        } while (tokens.Accept(Comma));
        tokens.Expect(RightParenthesis);
        tokens.Leave(RulesOfModification);
        return [.. arguments];
    }

    private ArgumentSyntax Deselection()
    {
        int start = tokens.Take().Start;
        return tokens.Type == Connect
            ? new BreakConnectionSyntax(Connection(), tokens.From(start))
            : new BreakElementSyntax(tokens.ExpectName(), tokens.From(start));
    }

    private ArgumentSyntax Argument()
    {
        int start = tokens.Start;
        Prefixes prefixes = tokens.Prefix(Redeclare, Prefixes.Redeclare);
        bool isEach = tokens.Accept(Each);
        bool isFinal = tokens.Accept(Final);
        prefixes |= tokens.Prefix(Replaceable, Prefixes.Replaceable);
        if (prefixes != Prefixes.None)
        {
            NamedElementSyntax element = Redeclared(isFinal ? prefixes | Prefixes.Final : prefixes);
            return new RedeclarationSyntax(element, tokens.From(start)) { IsEach = isEach, IsFinal = isFinal };
        }

        NameSyntax name = expressions.Name();
        ModificationSyntax? modification = OptionalModification();
        string description = Description();
        return new ElementModificationSyntax(name, modification, tokens.From(start))
        {
            IsEach = isEach,
            IsFinal = isFinal,
            Description = description,
        };
    }

    private NamedElementSyntax Redeclared(Prefixes prefixes)
    {
        NamedElementSyntax element;
        if (tokens.IsAtClass())
        {
            ClassKind kind = tokens.Kind(ref prefixes);
            int start = tokens.Start;
            element = ShortClass(tokens.ExpectName(), start, kind, prefixes, mayBeDerivative: false);
        }
        else
        {
            prefixes |= tokens.TypePrefixes();
            element = Component(expressions.TypeName(), [], prefixes, mayHaveCondition: false);
        }

        if (element.Has(Prefixes.Replaceable) && tokens.Type == Constrainedby)
        {
            element = element with { Constraint = Constraint() };
            SkipDescription();
        }

        return element;
    }
}
