"""The whole fleet under Check by simulation."""

import pytest


@pytest.fixture
def checking(user):
    user.open_tab("fleet-budget")
    user.open_view("Check by simulation")
    return user


def test_it_leads_with_the_fleet_and_keeps_the_check_by_item(checking):
    user, view = checking, checking.tab.view
    assert not view.offer.search_button.isVisible()  # there is no target
    user.click("Simulate")
    user.settle()
    assert "Predicted 96.9% available" in user.result.advice.text()
    assert user.shown("Site") == ["Whole fleet", "North", "Coast", "Island"]
    assert "Tail gearbox" in user.result.report.plots[0].categories
    assert user.tab.results().simulation is user.result.report

    user.choose(view.kind, "Item by item")
    assert user.tab.results().simulation is None
    user.click("Simulate")
    user.settle()
    assert "backorders" in user.result.advice.text()


def test_a_list_without_systems_is_checked_by_item(user):
    user.load_example("fleet-budget", 1)
    user.open_view("Check by simulation")
    user.click("Simulate")
    user.settle()
    assert not user.tab.view.kind.isVisible()
    assert "backorders" in user.result.advice.text()


def test_the_trimmed_spend_is_applied_explained_and_undone(checking):
    user, offer = checking, checking.tab.view.offer
    user.type(target_availability="85%")
    spend = user.solved.solutions[0].plan.spend
    user.click("Find the spend that meets 85.0%")
    user.settle()
    said = offer.words.text()
    assert " less. " in said

    user.choose(offer.world_chooser, "grounded systems stop flying, and parts are swapped")
    assert not offer.apply_button.isVisible()  # the offer was for the other world
    user.choose(offer.world_chooser, "grounded systems stop flying")
    user.click("Use this budget")
    user.settle()
    trimmed = user.solved.solutions[0].plan.spend
    assert trimmed < spend
    assert f"takes ${trimmed:,.2f}" in said
    assert (user.field("budget").editor.text(), user.field("target_availability").editor.text()) == (
        f"{trimmed:.0f}",
        "",
    )
    assert "has taken the place of your target of 85.0%" in offer.words.text()
    assert user.result.is_current
    assert float(user.shown("If they stop flying")[0].rstrip("%")) == pytest.approx(85.2, abs=0.5)

    user.press("Ctrl+Z")
    assert (user.solved.solutions[0].plan.spend, user.field("target_availability").editor.text()) == (spend, "85%")
    assert not offer.words.isVisible()


def test_an_offer_is_withdrawn_when_the_inputs_change(checking):
    user, view = checking, checking.tab.view
    user.type(target_availability="85%")
    user.write(view.seed, "x")
    user.click("Find the spend that meets 85.0%")
    assert user.result.notice.text().startswith("Seed:")
    user.write(view.seed, "2")
    user.click("Find the spend that meets 85.0%")
    user.settle()
    assert view.offer.apply_button.isVisible()
    user.type(target_availability="90%")
    assert not view.offer.apply_button.isVisible()
    assert not user.result.is_current
