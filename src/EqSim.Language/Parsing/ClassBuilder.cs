using Antlr4.Runtime;
using EqSim.Equations;
using EqSim.Language.Syntax;
using static EqSim.Language.Generated.ModelicaParser;

namespace EqSim.Language.Parsing;

/// <summary>Turns the parse trees of classes, their elements and modifications into syntax trees.</summary>
internal sealed class ClassBuilder
{
    private readonly SourceFile file;
    private readonly ExpressionBuilder expressions;
    private readonly ClauseBuilder clauses;

    public ClassBuilder(SourceFile file)
    {
        this.file = file;
        expressions = new ExpressionBuilder(file);
        clauses = new ClauseBuilder(file, expressions, ClassModification);
    }

    public StoredDefinitionSyntax StoredDefinition(StoredDefinitionContext rule) =>
        new(
            rule.Within() is null ? null
                : rule.name() is { } name ? expressions.Name(name)
                : new NameSyntax([], IsGlobal: false, rule.Start.SpanIn(file)),
            Array.ConvertAll(rule.topLevelClass(), entry => Class(entry.classDefinition(), entry.OwnPrefixes())),
            file
        );

    public ModificationSyntax? ClassModification(ClassModificationContext? rule) =>
        rule is null
            ? null
            : new ModificationSyntax(
                rule.Stop is TokenAfterGap
                    ? ArgumentsInGap(rule.SpanIn(file))
                    : Array.ConvertAll(rule.argument(), Argument),
                null,
                rule.SpanIn(file)
            );

    /// <summary>If the rule is a list of elements or of equations, builds the one that has just been parsed.</summary>
    public void BuildLastItem(ParserRuleContext rule)
    {
        int last = rule.ChildCount - 1;
        if (rule is ElementListContext && rule.children[last] is ElementContext element)
        {
            rule.children[last] = new Built<ElementSyntax[]>(Elements(element));
        }
        else if (rule is EquationListContext)
        {
            rule.children[last] = new Built<ClauseSyntax>(clauses.Item(rule.children[last]));
        }
    }

    public ClassSyntax Class(ClassDefinitionContext rule, Prefixes prefixes)
    {
        prefixes |= rule.OwnPrefixes();
        if (rule.longSpecifier() is not { } specifier)
        {
            return ShortClass(rule, prefixes);
        }

        string name = expressions.Name(rule.identifier());
        string endName = expressions.Name(specifier.identifier());
        if (endName != name)
        {
            throw new EqSimException(
                SyntaxCodes.MismatchedEnd,
                $"The class {name} is closed by 'end {endName}'.",
                specifier.identifier().SpanIn(file),
                $"Write 'end {name};'."
            );
        }

        if (specifier.End().Symbol is TokenAfterGap)
        {
            return new ClassSyntax(name, rule.classPrefixes().Kind(), Body: null!, From(rule.identifier(), rule))
            {
                Prefixes = prefixes | rule.classPrefixes().OwnPrefixes(),
                Rest = ClassInGap(rule.SpanIn(file)),
            };
        }

        CompositionSyntax body = Composition(specifier.composition()) with
        {
            ExtendsInherited = rule.Extends() is not null,
            InheritedModification = ClassModification(rule.classModification()),
        };
        return new ClassSyntax(name, rule.classPrefixes().Kind(), body, From(rule.identifier(), rule))
        {
            Prefixes = prefixes | rule.classPrefixes().OwnPrefixes(),
            Description = Text(specifier.descriptionString()),
            Annotation = ClassAnnotation(specifier.composition()),
        };
    }

    /// <summary>A rule that has class prefixes and a name, and ends in a short, enumeration or der specifier.</summary>
    private ClassSyntax ShortClass(ParserRuleContext rule, Prefixes prefixes)
    {
        var specifier = (ParserRuleContext)rule.children[rule.ChildCount - 1];
        ClassBodySyntax body = specifier switch
        {
            ShortSpecifierContext alias => new ShortClassSyntax(
                alias.OwnPrefixes(),
                expressions.Name(alias.typeSpecifier()),
                expressions.Subscripts(alias.arraySubscripts()),
                ClassModification(alias.classModification())
            ),
            EnumerationSpecifierContext enumeration => new EnumerationSyntax(
                Array.ConvertAll(enumeration.enumerationLiteral(), literal => expressions.Name(literal.identifier()))
            ),
            _ => new PartialDerivativeSyntax(
                expressions.Name(((DerSpecifierContext)specifier).typeSpecifier()),
                Array.ConvertAll(((DerSpecifierContext)specifier).identifier(), expressions.Name)
            ),
        };
        var keywords = rule.GetRuleContext<ClassPrefixesContext>(0);
        var name = rule.GetRuleContext<IdentifierContext>(0);
        var description = specifier.GetRuleContext<DescriptionContext>(0);
        return new ClassSyntax(expressions.Name(name), keywords.Kind(), body, From(name, rule))
        {
            Prefixes = prefixes | keywords.OwnPrefixes(),
            Description = Text(description.descriptionString()),
            Annotation = Annotation(description.annotationClause()),
        };
    }

    private CompositionSyntax Composition(CompositionContext rule)
    {
        List<ElementSyntax> elements = [];
        List<SectionSyntax> sections = [];
        AddElements(rule.elementList(), isProtected: false, elements);
        foreach (SectionContext section in rule.section())
        {
            if (section.elementList() is { } list)
            {
                AddElements(list, section.Start.Type == Protected, elements);
            }
            else
            {
                sections.Add(Section(section));
            }
        }

        return new CompositionSyntax(elements, sections)
        {
            External = rule.externalClause() is { } external ? External(external) : null,
        };
    }

    // The class's annotations cut it into several lists.
    private SectionSyntax Section(SectionContext rule)
    {
        ParserRuleContext[] lists = [.. rule.equationList(), .. rule.statementList()];
        return new SectionSyntax(
            lists[0] is StatementListContext,
            rule.Start.Type == Initial,
            [.. lists.SelectMany(clauses.Clauses)],
            From(rule, Array.FindLast(lists, list => list.ChildCount > 0) ?? lists[0])
        );
    }

    private AnnotationSyntax? ClassAnnotation(CompositionContext rule)
    {
        List<AnnotationClauseContext> parts = [.. rule.elementList().annotationClause()];
        foreach (SectionContext section in rule.section())
        {
            parts.AddRange(section.elementList()?.annotationClause() ?? section.annotationClause());
        }

        parts.AddRange(rule.annotationClause());
        return parts.Count == 0 ? null : AnnotationSyntax.Join(parts.ConvertAll(part => Annotation(part)!));
    }

    private ExternalSyntax External(ExternalClauseContext rule)
    {
        ExternalCallContext? call = rule.externalCall();
        return new ExternalSyntax(
            rule.StringLiteral() is { } language ? expressions.String(language.Symbol) : null,
            call?.componentReference() is { } result ? expressions.Reference(result) : null,
            call is null ? null : string.Join(".", call.identifier().Select(expressions.Name)),
            expressions.Expressions(call?.expressionList()?.expression() ?? []),
            Annotation(rule.annotationClause()),
            rule.SpanIn(file)
        );
    }

    private void AddElements(ElementListContext list, bool isProtected, List<ElementSyntax> elements)
    {
        for (int index = 0; index < list.ChildCount; index += 2)
        {
            ElementSyntax[] declared = list.children[index] switch
            {
                Built<ElementSyntax[]> built => built.Syntax,
                ElementContext rule => Elements(rule),
                _ => [],
            };
            foreach (ElementSyntax element in declared)
            {
                elements.Add(isProtected ? element with { IsProtected = true } : element);
            }
        }
    }

    private ElementSyntax[] Elements(ElementContext rule)
    {
        if (rule.importClause() is { } import)
        {
            return Imports(import);
        }

        if (rule.extendsClause() is { } extends)
        {
            ModificationSyntax? modification = extends.LeftParenthesis() is null
                ? null
                : new ModificationSyntax(
                    Array.ConvertAll(extends.inheritanceArgument(), InheritanceArgument),
                    null,
                    extends.SpanIn(file)
                );
            return [new ExtendsSyntax(expressions.Name(extends.typeSpecifier()), modification, extends.SpanIn(file))];
        }

        NamedElementSyntax[] declared = rule.componentClause() is { } clause
            ? Components(clause, rule.OwnPrefixes())
            : [Class(rule.classDefinition(), rule.OwnPrefixes())];
        return rule.constrainingClause() is not { } constraint
            ? declared
            : Array.ConvertAll(declared, element =>
                element with
                {
                    Constraint = Constraint(constraint),
                    Description =
                        element.Description.Length > 0
                            ? element.Description
                            : Text(rule.description().descriptionString()),
                    Annotation = element.Annotation ?? Annotation(rule.description().annotationClause()),
                }
            );
    }

    private ImportSyntax[] Imports(ImportClauseContext rule)
    {
        SourceSpan span = rule.SpanIn(file);
        List<string> parts = [expressions.Name(rule.identifier())];
        if (rule.name() is { } renamed)
        {
            return [new ImportSyntax(expressions.Name(renamed), parts[0], span)];
        }

        ImportSyntax Import(string[] name, string? alias) =>
            new(new NameSyntax(name, IsGlobal: false, span), alias, span);

        for (ImportTailContext? tail = rule.importTail(); tail is not null; tail = tail.importTail())
        {
            string[] names = Array.ConvertAll(tail.identifier(), expressions.Name);
            if (names.Length == 0 || tail.LeftBrace() is not null)
            {
                return names.Length == 0
                    ? [Import([.. parts], null)]
                    : Array.ConvertAll(names, name => Import([.. parts, name], name));
            }

            parts.Add(names[0]);
        }

        return [Import([.. parts], parts[^1])];
    }

    private NamedElementSyntax[] Components(ComponentClauseContext rule, Prefixes prefixes)
    {
        NameSyntax type = expressions.Name(rule.typeSpecifier());
        ExpressionSyntax[] typeDimensions = expressions.Subscripts(rule.arraySubscripts());
        prefixes |= rule.typePrefix().OwnPrefixes();
        return Array.ConvertAll<ComponentDeclarationContext, NamedElementSyntax>(rule.componentDeclaration(), entry =>
            Component(entry.declaration(), entry.expression(), entry.description(), type, typeDimensions, prefixes)
        );
    }

    private ComponentSyntax Component(
        DeclarationContext rule,
        ExpressionContext? condition,
        DescriptionContext description,
        NameSyntax type,
        ExpressionSyntax[] typeDimensions,
        Prefixes prefixes
    ) =>
        new(expressions.Name(rule.identifier()), type, From(rule, condition ?? (ParserRuleContext)rule))
        {
            Prefixes = prefixes,
            Dimensions = rule.arraySubscripts() is { } own
                ? [.. expressions.Subscripts(own), .. typeDimensions]
                : typeDimensions,
            Modification = Modification(rule.modification()),
            Condition = expressions.Optional(condition),
            Description = Text(description.descriptionString()),
            Annotation = Annotation(description.annotationClause()),
        };

    private ConstraintSyntax? Constraint(ConstrainingClauseContext? rule) =>
        rule is null
            ? null
            : new ConstraintSyntax(
                expressions.Name(rule.typeSpecifier()),
                ClassModification(rule.classModification()),
                rule.SpanIn(file)
            );

    private ModificationSyntax? Modification(ModificationContext? rule)
    {
        if (rule is null)
        {
            return null;
        }

        ModificationExpressionContext? value = rule.modificationExpression();
        return new ModificationSyntax(
            ClassModification(rule.classModification())?.Arguments ?? [],
            expressions.Optional(value?.expression()),
            rule.SpanIn(file)
        )
        {
            RemovesValue = value?.Start.Type == Break,
        };
    }

    private ArgumentSyntax InheritanceArgument(InheritanceArgumentContext rule) =>
        rule.argument() is { } argument ? Argument(argument)
        : rule.connectEquation() is { } connection
            ? new BreakConnectionSyntax(clauses.Connect(connection), rule.SpanIn(file))
        : new BreakElementSyntax(expressions.Name(rule.identifier()), rule.SpanIn(file));

    private ArgumentSyntax Argument(ArgumentContext rule)
    {
        bool isEach = rule.Each() is not null;
        bool isFinal = rule.Final() is not null;
        if (rule.elementModification() is { } change)
        {
            return new ElementModificationSyntax(
                expressions.Name(change.name()),
                Modification(change.modification()),
                rule.SpanIn(file)
            )
            {
                IsEach = isEach,
                IsFinal = isFinal,
                Description = Text(change.descriptionString()),
            };
        }

        ElementReplaceableContext? replaceable = rule.elementReplaceable();
        ParserRuleContext holder = replaceable ?? (ParserRuleContext)rule;
        Prefixes prefixes = rule.OwnPrefixes() | holder.OwnPrefixes();
        NamedElementSyntax element = holder.GetRuleContext<SingleComponentContext>(0) is { } single
            ? Component(
                single.declaration(),
                null,
                single.description(),
                expressions.Name(single.typeSpecifier()),
                [],
                prefixes | single.typePrefix().OwnPrefixes()
            )
            : ShortClass(holder.GetRuleContext<ShortClassDefinitionContext>(0), prefixes);
        return new RedeclarationSyntax(
            element with
            {
                Constraint = Constraint(replaceable?.constrainingClause()),
            },
            rule.SpanIn(file)
        )
        {
            IsEach = isEach,
            IsFinal = isFinal,
        };
    }

    private AnnotationSyntax? Annotation(AnnotationClauseContext? rule) =>
        rule is null
            ? null
            : Annotation(rule.SpanIn(file), rule.Stop.SpanIn(file), ClassModification(rule.classModification()));

    // These three are static, so that their closures keep no parse tree alive.
    private static Lazy<ClassSyntax> ClassInGap(SourceSpan span) => new(() => SourceParser.ParseClassInGap(span));

    private static DeferredList<ArgumentSyntax> ArgumentsInGap(SourceSpan span) =>
        new(() => SourceParser.ParseArgumentsInGap(span));

    private static AnnotationSyntax Annotation(SourceSpan span, SourceSpan deferred, ModificationSyntax? parsed) =>
        new(span, new Lazy<ModificationSyntax>(() => parsed ?? SourceParser.ParseModification(deferred)));

    private string Text(DescriptionStringContext? rule) =>
        rule is null ? ""
        : rule.ChildCount == 1 ? expressions.String(rule.Start)
        : string.Concat(rule.StringLiteral().Select(part => expressions.String(part.Symbol)));

    private SourceSpan From(ParserRuleContext first, ParserRuleContext last) =>
        new(file, first.Start.StartIndex, last.Stop.StopIndex + 1 - first.Start.StartIndex);
}
