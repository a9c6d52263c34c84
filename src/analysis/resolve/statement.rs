//! Statements and the scopes that they open.

use glsl_lang::ast::{self, IterationStatementData as Iteration, JumpStatementData as Jump, StatementData};

use super::Resolver;
use crate::analysis::tree::{ExprId, Statement};
use crate::analysis::types::Type;
use crate::syntax::Span;

impl Resolver<'_, '_> {
    pub(super) fn block(&mut self, statements: &[ast::Statement]) -> Vec<Statement> {
        self.scoped(|resolver| resolver.statements(statements))
    }

    pub(super) fn statements(&mut self, statements: &[ast::Statement]) -> Vec<Statement> {
        statements.iter().filter_map(|statement| self.statement(statement)).collect()
    }

    /// The body of an `if` or a loop, in the current scope whether or not it has braces.
    fn body_of(&mut self, statement: &ast::Statement) -> Vec<Statement> {
        match &statement.content {
            StatementData::Compound(block) => self.statements(&block.statement_list),
            _ => self.statement(statement).into_iter().collect(),
        }
    }

    fn statement(&mut self, statement: &ast::Statement) -> Option<Statement> {
        Some(match &statement.content {
            StatementData::Declaration(declaration) => return self.declaration(declaration),
            StatementData::Expression(expression) => Statement::Evaluate(self.expression(expression.0.as_ref()?)),
            StatementData::Compound(block) => Statement::Block(self.block(&block.statement_list)),
            StatementData::Selection(selection) => {
                let condition = self.condition(&selection.cond);
                let (then, otherwise) = match &selection.rest.content {
                    ast::SelectionRestStatementData::Statement(then) => (then, None),
                    ast::SelectionRestStatementData::Else(then, otherwise) => (then, Some(otherwise)),
                };
                let mut arm = |arm| self.scoped(|resolver| resolver.body_of(arm));
                Statement::If {
                    condition,
                    then: arm(then),
                    otherwise: otherwise.map_or_else(Vec::new, |other| arm(other)),
                }
            }
            StatementData::Switch(switch) => {
                let selector = self.expression(&switch.head);
                self.expect_integer(selector, "for a switch");
                self.body.switches += 1;
                let body = self.block(&switch.body);
                self.body.switches -= 1;
                Statement::Switch { selector, body }
            }
            StatementData::CaseLabel(label) => Statement::Case(match &label.content {
                ast::CaseLabelData::Case(value) => Some(self.expression(value)),
                ast::CaseLabelData::Def => None,
            }),
            StatementData::Iteration(iteration) => {
                self.body.loops += 1;
                let statement = self.scoped(|resolver| resolver.iteration(iteration));
                self.body.loops -= 1;
                statement
            }
            StatementData::Jump(jump) => self.jump(jump, self.span(statement)),
        })
    }

    pub(super) fn condition(&mut self, condition: &ast::Expr) -> ExprId {
        let id = self.expression(condition);
        self.expect(self.span(condition), self.module.exprs[id].ty, Type::BOOL, "for this condition");
        id
    }

    fn iteration(&mut self, iteration: &Iteration) -> Statement {
        let (start, condition, step, body) = match iteration {
            Iteration::DoWhile(body, condition) => {
                let body = self.scoped(|resolver| resolver.body_of(body));
                return Statement::DoWhile { body, condition: self.condition(condition) };
            }
            Iteration::While(condition, body) => (None, Some(condition), None, body),
            Iteration::For(start, rest, body) => {
                let start = match &start.content {
                    ast::ForInitStatementData::Declaration(declaration) => self.declaration(declaration),
                    ast::ForInitStatementData::Expression(start) => {
                        start.as_ref().map(|start| Statement::Evaluate(self.expression(start)))
                    }
                };
                (start, rest.condition.as_ref(), rest.post_expr.as_ref(), body)
            }
        };
        let mut statements = Vec::new();
        let condition = condition.and_then(|condition| match &condition.content {
            ast::ConditionData::Expr(condition) => Some(self.condition(condition)),
            ast::ConditionData::Assignment(ty, name, value) => {
                statements.push(Statement::Declare(self.condition_variable(ty, self.span(name).start, value)));
                let condition = self.variable(self.span(name).start);
                statements.push(Statement::If { condition, then: Vec::new(), otherwise: vec![Statement::Break] });
                None
            }
        });
        let step = step.map(|step| self.expression(step));
        statements.extend(self.body_of(body));
        Statement::Block(start.into_iter().chain([Statement::Loop { condition, step, body: statements }]).collect())
    }

    fn jump(&mut self, jump: &Jump, span: Span) -> Statement {
        let (statement, allowed) = match jump {
            Jump::Break => (Statement::Break, self.body.loops + self.body.switches > 0),
            Jump::Continue => (Statement::Continue, self.body.loops > 0),
            Jump::Discard => (Statement::Discard(span.start), true),
            Jump::Return(value) => {
                let value = value.as_ref().map(|value| self.expression(value));
                let found = value.map_or(Type::VOID, |value| self.module.exprs[value].ty);
                self.expect(span, found, self.body.result.unwrap_or(Type::UNKNOWN), "as this function's result");
                self.body.returns.push(span.start);
                (Statement::Return(value), true)
            }
        };
        if !allowed {
            self.broken(span, "this is not inside a loop", "use `return` to leave a function");
        }
        statement
    }
}
