using EqSim.Equations;
using EqSim.Language.Syntax;
using static EqSim.Language.Generated.ModelicaParser;

namespace EqSim.Language.Parsing;

/// <summary>Reads a file's classes, with their elements and sections.</summary>
internal sealed class ClassParser
{
    // From classDefinition to the next one.
    private const int RulesOfClass = 5;

    private readonly TokenCursor tokens;
    private readonly ExpressionParser expressions;
    private readonly DeclarationParser declarations;
    private readonly ClauseParser clauses;

    public ClassParser(TokenCursor tokens)
    {
        this.tokens = tokens;
        expressions = new ExpressionParser(tokens);
        declarations = new DeclarationParser(tokens, expressions);
        clauses = new ClauseParser(tokens, expressions, declarations);
    }

    public StoredDefinitionSyntax StoredDefinition()
    {
        NameSyntax? within = null;
        if (tokens.Type == Within)
        {
            SourceSpan keyword = tokens.Take().In(tokens.File);
            within = tokens.Type == Semicolon ? new NameSyntax([], IsGlobal: false, keyword) : expressions.Name();
            tokens.Expect(Semicolon);
        }

        List<ClassSyntax> classes = [];
        while (tokens.Type != Token.EndOfText)
        {
            classes.Add(Definition(tokens.Prefix(Final, Prefixes.Final)));
            tokens.Expect(Semicolon);
        }

        return new StoredDefinitionSyntax(within, classes.ToArray(), tokens.File);
    }

    private ClassSyntax Definition(Prefixes prefixes)
    {
        prefixes |= tokens.Prefix(Encapsulated, Prefixes.Encapsulated);
        ClassKind kind = tokens.Kind(ref prefixes);
        bool extendsInherited = tokens.Accept(Extends);
        int start = tokens.Start;
        string name = tokens.ExpectName();
        if (!extendsInherited && tokens.Type == EqualsSign)
        {
            return declarations.ShortClass(name, start, kind, prefixes, mayBeDerivative: true);
        }

        tokens.Enter(RulesOfClass);
        ModificationSyntax? inherited = extendsInherited ? declarations.OptionalClassModification() : null;
        string description = declarations.Description();
        List<AnnotationSyntax> annotations = [];
        CompositionSyntax body = Composition(annotations);
        Close(name);
        tokens.Leave(RulesOfClass);
        body = extendsInherited ? body with { ExtendsInherited = true, InheritedModification = inherited } : body;
        return new ClassSyntax(name, kind, body, tokens.From(start))
        {
            Prefixes = prefixes,
            Description = description,
            Annotation = annotations.Count == 0 ? null : AnnotationSyntax.Join(annotations),
        };
    }

    private void Close(string name)
    {
        tokens.Expect(End);
        int start = tokens.Start;
        string endName = tokens.ExpectName();
        if (endName != name)
        {
            tokens.Refuse(
                SyntaxCodes.MismatchedEnd,
                $"The class {name} is closed by 'end {endName}'.",
                tokens.From(start),
                $"Write 'end {name};'."
            );
        }
    }

    private CompositionSyntax Composition(List<AnnotationSyntax> annotations)
    {
        List<ElementSyntax> elements = [];
        List<SectionSyntax> sections = [];
        AddElements(elements, annotations, isProtected: false);
        while (tokens.Type is not (End or External))
        {
            if (tokens.Type is Public or Protected)
            {
                AddElements(elements, annotations, isProtected: tokens.Take().Type == Protected);
            }
            else
            {
                sections.Add(Section(annotations));
            }
        }

        ExternalSyntax? external = tokens.Type == External ? ExternalClause() : null;
        AddAnnotations(annotations);
        return new CompositionSyntax(elements, sections) { External = external };
    }

    private void AddAnnotations(List<AnnotationSyntax> annotations)
    {
        while (declarations.OptionalAnnotation() is { } annotation)
        {
            annotations.Add(annotation);
            tokens.Expect(Semicolon);
        }
    }

    // The class's annotations may stand among its clauses.
    private SectionSyntax Section(List<AnnotationSyntax> annotations)
    {
        int start = tokens.Start;
        bool isInitial = tokens.Accept(Initial);
        bool isAlgorithm = tokens.Accept(Algorithm);
        if (!isAlgorithm)
        {
            tokens.Expect(Equation);
        }

        List<ClauseSyntax> all = clauses.Clauses(isAlgorithm);
        SourceSpan span = tokens.From(start);
        while (tokens.Type == Annotation)
        {
            AddAnnotations(annotations);
            List<ClauseSyntax> further = clauses.Clauses(isAlgorithm);
            all.AddRange(further);
            span = further.Count > 0 ? tokens.From(start) : span;
        }

        return new SectionSyntax(isAlgorithm, isInitial, all, span);
    }

    private ExternalSyntax ExternalClause()
    {
        int start = tokens.Take().Start;
        string? language = tokens.Type == StringLiteral ? tokens.ExpectString() : null;
        ReferenceSyntax? result = null;
        string? symbol = null;
        ExpressionSyntax[] arguments = [];
        if (tokens.Type is not (Annotation or Semicolon))
        {
            ReferenceSyntax first = expressions.Reference();
            result = tokens.Accept(EqualsSign) ? first : null;
            symbol =
                result is not null ? expressions.Name().ToString()
                : first.IsGlobal || first.Parts.Any(part => part.Subscripts.Count > 0) ? throw tokens.Unexpected()
                : first.ToString();
            tokens.Expect(LeftParenthesis);
            arguments = tokens.Type == RightParenthesis ? [] : expressions.Expressions();
            tokens.Expect(RightParenthesis);
        }

        AnnotationSyntax? annotation = declarations.OptionalAnnotation();
        tokens.Expect(Semicolon);
        return new ExternalSyntax(language, result, symbol, arguments, annotation, tokens.From(start));
    }

    private void AddElements(List<ElementSyntax> elements, List<AnnotationSyntax> annotations, bool isProtected)
    {
        AddAnnotations(annotations);
        while (tokens.Type is not (End or External or Public or Protected or Initial or Equation or Algorithm))
        {
            foreach (ElementSyntax element in Elements())
            {
                elements.Add(isProtected ? element with { IsProtected = true } : element);
            }

            tokens.Expect(Semicolon);
            AddAnnotations(annotations);
        }
    }

    private ElementSyntax[] Elements()
    {
        if (tokens.Type is Import or Extends)
        {
            return tokens.Type == Import ? Imports() : [declarations.ExtendsClause()];
        }

        Prefixes prefixes = tokens.Prefix(Redeclare, Prefixes.Redeclare);
        prefixes |= tokens.Prefix(Final, Prefixes.Final);
        prefixes |= tokens.Prefix(Inner, Prefixes.Inner);
        prefixes |= tokens.Prefix(Outer, Prefixes.Outer);
        prefixes |= tokens.Prefix(Replaceable, Prefixes.Replaceable);
        NamedElementSyntax[] declared = tokens.IsAtClass() ? [Definition(prefixes)] : declarations.Components(prefixes);
        return declared[0].Has(Prefixes.Replaceable) && tokens.Type == Constrainedby ? Constrained(declared) : declared;
    }

    private NamedElementSyntax[] Constrained(NamedElementSyntax[] declared)
    {
        ConstraintSyntax constraint = declarations.Constraint();
        string description = declarations.Description();
        AnnotationSyntax? annotation = declarations.OptionalAnnotation();
        return Array.ConvertAll(declared, element =>
            element with
            {
                Constraint = constraint,
                Description = element.Description.Length > 0 ? element.Description : description,
                Annotation = element.Annotation ?? annotation,
            }
        );
    }

    private ElementSyntax[] Imports()
    {
        int start = tokens.Take().Start;
        List<string> package = [tokens.ExpectName()];
        NameSyntax? renamed = tokens.Accept(EqualsSign) ? expressions.Name() : null;
        List<string>? chosen = renamed is null ? ImportedNames(package) : null;
        declarations.SkipDescription();
        SourceSpan span = tokens.From(start);

        ElementSyntax Imported(string[] name, string? alias) =>
            new ImportSyntax(new NameSyntax(name, IsGlobal: false, span), alias, span);

        return renamed is not null ? [new ImportSyntax(renamed, package[0], span)]
            : chosen is null ? [Imported([.. package], null)]
            : [.. chosen.Select(name => Imported([.. package, name], name))];
    }

    /// <summary>Null for all of a package.</summary>
    /// <param name="package">Has the first part of the name, and is left with the parts of the package's.</param>
    private List<string>? ImportedNames(List<string> package)
    {
        while (tokens.Accept(Dot))
        {
            if (tokens.Accept(Times))
            {
                return null;
            }

            if (tokens.Accept(LeftBrace))
            {
                List<string> names = [];
                do
                {
                    names.Add(tokens.ExpectName());
                } while (tokens.Accept(Comma));
                tokens.Expect(RightBrace);
                return names;
            }

            int start = tokens.Start;
            package.Add(tokens.ExpectName());
            tokens.KeepFew(package.Count, start, "parts");
        }

        if (tokens.Accept(DotTimes))
        {
            return null;
        }

        string last = package[^1];
        package.RemoveAt(package.Count - 1);
        return [last];
    }
}
